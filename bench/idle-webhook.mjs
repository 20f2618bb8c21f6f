// A webhook that reads each review and checks nothing: what Node and TLS alone cost.
import fs from "node:fs";
import https from "node:https";
import path from "node:path";

const read = (name) => fs.readFileSync(path.join(process.argv[2], name));

const server = https.createServer({ cert: read("tls.crt"), key: read("tls.key") }, (request, reply) => {
  const chunks = [];
  request.on("data", (chunk) => chunks.push(chunk));
  request.on("end", () => {
    if (request.method === "GET") return reply.end();
    const { apiVersion, kind, request: review } = JSON.parse(Buffer.concat(chunks));
    reply.setHeader("content-type", "application/json");
    reply.end(JSON.stringify({ apiVersion, kind, response: { uid: review.uid, allowed: true } }));
  });
});

server.listen(0, "127.0.0.1", () => {
  console.log(JSON.stringify({ msg: "listening", url: `https://127.0.0.1:${server.address().port}` }));
});
