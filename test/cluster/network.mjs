import { once } from "node:events";
import net from "node:net";
import { atEnd } from "../webhook/support.mjs";

/** A free port below those that the system hands out, so that it is still free when it is needed, or needed again. */
export async function quietPort() {
  for (;;) {
    const port = 20_000 + Math.floor(Math.random() * 10_000);
    const probe = net.createServer().listen(port, "127.0.0.1");
    if (await once(probe, "listening").catch(() => false)) {
      await once(probe.close(), "close");
      return port;
    }
  }
}

/** Passes TCP connections on to ports on loopback, in turn, as a Service does. */
export class Relay {
  targets = [];
  #turn = 0;
  #gate;
  #sockets = new Set();
  #server = net.createServer({ noDelay: true }, (socket) => this.#connect(socket));

  async listen(port, host) {
    await once(this.#server.listen(port, host), "listening");
    this.port = this.#server.address().port;
    atEnd(() => this.close());
    return this;
  }

  /** New connections wait until `release`. */
  hold() {
    this.#gate = new Promise((resolve) => {
      this.release = resolve;
    });
  }

  async #connect(client) {
    client.on("error", () => {});
    await this.#gate;
    if (client.destroyed) return;
    if (this.targets.length === 0) return client.resetAndDestroy();
    const port = this.targets[this.#turn++ % this.targets.length];
    const target = net.connect({ port, host: "127.0.0.1", noDelay: true });
    for (const [from, to] of [
      [client, target],
      [target, client],
    ]) {
      this.#sockets.add(from);
      from.pipe(to);
      from.on("error", () => to.destroy()).on("close", () => this.#sockets.delete(from));
    }
  }

  /** The open connections carry nothing more, and neither end is told, as when a load balancer forgets them. */
  goSilent() {
    for (const socket of this.#sockets) socket.unpipe().pause();
  }

  close() {
    this.#server.close();
    for (const socket of this.#sockets) socket.destroy();
  }
}
