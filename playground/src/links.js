// Share links. Links that people have kept must go on working: add a version, and never change version 1.
//
//   #v=1&language=puzzle&run=trace&method=dp&source=<UTF-8, raw deflate, base64url>

const MAX_BYTES = 8_000_000;

export async function fragmentFor({ source, ...settings }) {
  const packed = new Blob([source]).stream().pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const encoded = btoa(latin1(bytes)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `#${new URLSearchParams({ v: 1, ...settings, source: encoded })}`;
}

export async function readLink(fields) {
  if (fields.get("v") !== "1") throw new Error("This link is for a newer playground.");
  let size = 0;
  const limit = new TransformStream({
    transform: (chunk, out) => ((size += chunk.length) > MAX_BYTES ? out.error(new Error()) : out.enqueue(chunk)),
  });
  try {
    const binary = atob(fields.get("source").replaceAll("-", "+").replaceAll("_", "/"));
    const packed = new Blob([Uint8Array.from(binary, (byte) => byte.charCodeAt(0))]).stream();
    const source = await new Response(packed.pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(limit)).text();
    return { ...Object.fromEntries(fields), source };
  } catch {
    throw new Error("This link is damaged, cut short or too large. Ask for it again.");
  }
}

export const latin1 = (bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
