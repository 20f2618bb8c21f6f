// Command apiserver runs a real Kubernetes API server and its etcd on loopback, with no nodes.
// It keeps its state in the directory given, and writes a kubeconfig there. The tokens are
// "admin", which may do anything, and "limited", which may do only what RBAC grants user "limited".
// It ends when its standard input does, so that it cannot outlive a test run that is killed.
package main

import (
	"fmt"
	"io"
	"log"
	"net"
	"net/url"
	"os"
	"path/filepath"

	"go.etcd.io/etcd/server/v3/embed"
	"k8s.io/client-go/util/keyutil"
	"k8s.io/component-base/cli"
	"k8s.io/kubernetes/cmd/kube-apiserver/app"
)

const kubeconfig = `apiVersion: v1
kind: Config
clusters: [{name: test, cluster: {server: "https://127.0.0.1:%s", certificate-authority: %q}}]
users: [{name: admin, user: {token: admin}}, {name: limited, user: {token: limited}}]
contexts: [{name: admin, context: {cluster: test, user: admin}}, {name: limited, context: {cluster: test, user: limited}}]
current-context: admin
`

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func write(path, content string) string {
	must(0, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func freeURL() url.URL {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	return url.URL{Scheme: "http", Host: listener.Addr().String()}
}

func startEtcd(dir string) string {
	config := embed.NewConfig()
	config.Dir, config.LogLevel, config.UnsafeNoFsync = dir, "error", true
	client, peer := []url.URL{freeURL()}, []url.URL{freeURL()}
	config.ListenClientUrls, config.AdvertiseClientUrls = client, client
	config.ListenPeerUrls, config.AdvertisePeerUrls = peer, peer
	config.InitialCluster = config.InitialClusterFromName(config.Name)
	<-must(embed.StartEtcd(config)).Server.ReadyNotify()
	return client[0].String()
}

func main() {
	if len(os.Args) < 3 {
		log.Fatal("usage: apiserver DIRECTORY PORT [FLAG]...")
	}
	go func() {
		io.Copy(io.Discard, os.Stdin)
		os.Exit(0)
	}()
	dir, port := must(filepath.Abs(os.Args[1])), os.Args[2]
	must(0, os.MkdirAll(dir, 0o700))
	in := func(name string) string { return filepath.Join(dir, name) }

	// Kept across restarts, as the tokens that it signed are.
	keyFile := in("service-account.key")
	if _, _, err := keyutil.LoadOrGenerateKeyFile(keyFile); err != nil {
		log.Fatal(err)
	}
	write(in("kubeconfig"), fmt.Sprintf(kubeconfig, port, in("apiserver.crt")))

	command := app.NewAPIServerCommand()
	command.SetArgs(append([]string{
		"--etcd-servers=" + startEtcd(in("etcd")),
		"--bind-address=127.0.0.1", "--advertise-address=127.0.0.1", "--secure-port=" + port,
		// Services get loopback addresses, on which a test can stand in for kube-proxy.
		"--endpoint-reconciler-type=none", "--service-cluster-ip-range=127.96.0.0/24",
		"--cert-dir=" + dir, "--authorization-mode=RBAC",
		"--token-auth-file=" + write(in("tokens.csv"), "admin,admin,1,system:masters\nlimited,limited,2\n"),
		"--service-account-issuer=https://localhost",
		"--service-account-key-file=" + keyFile, "--service-account-signing-key-file=" + keyFile,
		"--disable-admission-plugins=ServiceAccount",
	}, os.Args[3:]...))
	os.Exit(cli.Run(command))
}
