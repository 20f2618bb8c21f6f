import { lazyModule } from "../../base/lazy.js";
import { type PureFunction, type PurePackage, predicate, pure } from "./builtin.js";
import { asBuffer, quoted, refuse } from "./text.js";

const crypto = lazyModule<typeof import("node:crypto")>("node:crypto");

const HMAC_HASHES = ["MD5", "SHA1", "SHA224", "SHA256", "SHA384", "SHA512", "SHA512_224", "SHA512_256"];
const ED25519_KEY_SIZE = 32;

export function digest(algorithm: string, bytes: Uint8Array): Buffer {
  return crypto().createHash(algorithm).update(bytes).digest();
}

function sum(algorithm: string): PureFunction {
  return pure(["bytes"], (bytes) => digest(algorithm, bytes));
}

export function md5Package(): PurePackage {
  return { Size: 16, BlockSize: 64, Sum: sum("md5") };
}

export function sha1Package(): PurePackage {
  return { Size: 20, BlockSize: 64, Sum: sum("sha1") };
}

export function sha256Package(): PurePackage {
  return { Size: 32, Size224: 28, BlockSize: 64, Sum256: sum("sha256"), Sum224: sum("sha224") };
}

export function sha512Package(): PurePackage {
  return {
    Size: 64,
    Size224: 28,
    Size256: 32,
    Size384: 48,
    BlockSize: 128,
    Sum512: sum("sha512"),
    Sum384: sum("sha384"),
    Sum512_224: sum("sha512-224"),
    Sum512_256: sum("sha512-256"),
  };
}

export function hmacPackage(): PurePackage {
  return {
    ...Object.fromEntries(HMAC_HASHES.map((name) => [name, name])),
    Sign: pure(["string", "bytes", "bytes"], (hash, key, data) => {
      if (!HMAC_HASHES.includes(hash)) refuse(`unsupported hash function ${quoted(hash)}`);
      return crypto().createHmac(hash.toLowerCase().replace("_", "-"), key).update(data).digest();
    }),
  };
}

export function ed25519Package(): PurePackage {
  return {
    PublicKeySize: ED25519_KEY_SIZE,
    Valid: predicate(["bytes", "bytes", "bytes"], (publicKey, message, signature) => {
      if (publicKey.length !== ED25519_KEY_SIZE) refuse(`the public key must be ${ED25519_KEY_SIZE} bytes`);
      const key = { kty: "OKP", crv: "Ed25519", x: asBuffer(publicKey).toString("base64url") };
      return crypto().verify(null, message, { key, format: "jwk" }, signature);
    }),
  };
}
