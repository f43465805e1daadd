/** Frames of bilin's libraries, as installed or in their repository, and of Node itself. */
const OTHERS_FRAME =
  /(@bilin|packages)\/(linalg|lyapunov|optimizers)\/(dist|src)\/(?!.*\.test\.)|^node:/;

/** The places on an error's stack, innermost first, each as "file:line:column". */
function placesOn(thrown: unknown): string[] {
  const stack = thrown instanceof Error ? (thrown.stack ?? "") : "";
  // V8 writes a frame as "at name (place)" or "at place", and other engines as "name@place".
  const frames = stack.matchAll(/^(?: +at (?:async )?(?:.*? \()?|[^@\s]*@)(.+:\d+:\d+)\)?$/gm);
  return Array.from(frames, (frame) => frame[1]);
}

/** Where a plugin's own code threw, or made the call that threw, as "file:line:column". */
export function placeOf(thrown: unknown): string | undefined {
  // The folder of this file, as stacks write it. In a bundle it holds all of bilin.
  const ownFolder = placesOn(new Error())
    .at(0)
    ?.replace(/[^/\\]*$/, "");
  const place = placesOn(thrown).find(
    (frame) => !OTHERS_FRAME.test(frame) && !(ownFolder && frame.startsWith(ownFolder)),
  );
  return place?.startsWith("file://") ? decodeURI(place.slice("file://".length)) : place;
}
