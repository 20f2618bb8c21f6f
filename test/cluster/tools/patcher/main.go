// Command patcher works out three-way patches with the library that KubeVela and kubectl use.
// It reads one JSON object a line, with "original", "modified" and "current", and answers each with "patch" or "error".
package main

import (
	"encoding/json"
	"fmt"
	"os"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/strategicpatch"
	"k8s.io/client-go/kubernetes/scheme"
)

type request struct{ Original, Modified, Current json.RawMessage }

func patchFor(asked request) (patch json.RawMessage, err error) {
	// The library panics on some lists that hold null.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	var kind metav1.TypeMeta
	if err := json.Unmarshal(asked.Current, &kind); err != nil {
		return nil, err
	}
	empty, err := scheme.Scheme.New(kind.GroupVersionKind())
	if err != nil {
		return nil, err
	}
	strategies, err := strategicpatch.NewPatchMetaFromStruct(empty)
	if err != nil {
		return nil, err
	}
	return strategicpatch.CreateThreeWayMergePatch(asked.Original, asked.Modified, asked.Current, strategies, true)
}

func main() {
	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var asked request
		if in.Decode(&asked) != nil {
			return
		}
		if patch, err := patchFor(asked); err != nil {
			out.Encode(map[string]string{"error": err.Error()})
		} else {
			out.Encode(map[string]json.RawMessage{"patch": patch})
		}
	}
}
