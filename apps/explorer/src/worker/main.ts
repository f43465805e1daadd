import { ConvergenceError, InputError } from "@bilin/engine";
import type { Reply, Request } from "../messages.js";
import { answer } from "./answer.js";
import { Workbench } from "./workbench.js";

const post = (reply: Reply): void => postMessage(reply);
const workbench = new Workbench(post);
let waiting: Request | undefined;
let isServing = false;

async function serve(): Promise<void> {
  isServing = true;
  while (waiting) {
    const request = waiting;
    waiting = undefined;
    post({ kind: "heard", id: request.id });
    if (request.kind === "cancel") continue;
    const { id, question } = request;
    try {
      await answer(question, workbench.begin(question));
      post({ kind: "finished", id });
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      const isInput = error instanceof InputError || error instanceof ConvergenceError;
      if (!waiting) post({ kind: "failed", id, message, isInput });
    }
  }
  isServing = false;
}

onmessage = ({ data: request }: MessageEvent<Request>) => {
  waiting = request;
  if (workbench.supersede(request) === "kept") post({ kind: "heard", id: request.id });
  if (!isServing) void serve();
};
