/** The folder of this file. In a bundle it holds all of bilin. */
const OWN_FOLDER = import.meta.url.replace(/[^/]*$/, "");
/** Frames of bilin's libraries, as installed or in their repository, and of Node itself. */
const OTHERS_FRAME =
  /(@bilin|packages)\/(linalg|lyapunov|optimizers)\/(dist|src)\/(?!.*\.test\.)|^node:/;

/** Where a plugin's own code threw, or made the call that threw, as "file:line:column". */
export function placeOf(thrown: unknown): string | undefined {
  const stack = thrown instanceof Error ? (thrown.stack ?? "") : "";
  // V8 writes a frame as "at name (place)" or "at place", and other engines as "name@place".
  const frames = stack.matchAll(/^(?: +at (?:async )?(?:.*? \()?|[^@\s]*@)(.+:\d+:\d+)\)?$/gm);
  const place = Array.from(frames, (frame) => frame[1]).find(
    (frame) => !OTHERS_FRAME.test(frame) && !frame.startsWith(OWN_FOLDER),
  );
  return place?.startsWith("file://") ? decodeURI(place.slice("file://".length)) : place;
}
