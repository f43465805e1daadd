// Keeps the question and its history across a reload. The choices go in the tab's session storage. The files are too
// large for that, and go in the browser's database, which keeps the last few for all tabs.
import type { Question, Source } from "./question.js";

const NAME = "bilin-explorer";
const STORE = "files";
/** Besides those that this tab can go back to. */
const SOURCES_KEPT = 12;

function settled<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error ?? new Error("The browser's database failed."));
  });
}

let database: Promise<IDBDatabase> | undefined;

async function fileStore(): Promise<IDBObjectStore> {
  if (!database) {
    const request = indexedDB.open(NAME);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    database = settled(request);
  }
  return (await database).transaction(STORE, "readwrite").objectStore(STORE);
}

/** What a tab keeps. */
export interface Memory {
  readonly question: Question;
  readonly history: readonly Question[];
}

type Stored = Omit<Question, "source"> & { source: Omit<Source, "files"> & { files: number } };

function withoutFiles(question: Question): Stored {
  return { ...question, source: { ...question.source, files: question.source.files.length } };
}

async function withFiles(stored: Stored): Promise<Question | undefined> {
  const { source } = stored;
  if (source.files === 0) return { ...stored, source: { ...source, files: [] } };
  const files = await settled((await fileStore()).get(source.id) as IDBRequest<File[] | undefined>);
  return files && { ...stored, source: { ...source, files } };
}

async function storeFiles({ question: { source }, history }: Memory): Promise<void> {
  const store = await fileStore();
  const ids = await settled(store.getAllKeys());
  if (!ids.includes(source.id)) store.put(source.files, source.id);
  const needed = new Set<unknown>([source.id, ...history.map((entry) => entry.source.id)]);
  for (const old of ids.slice(0, -SOURCES_KEPT)) {
    if (!needed.has(old)) store.delete(old);
  }
}

let storedId: number | undefined;

/** Does nothing where the browser refuses storage: the explorer works without it. */
export async function remember(memory: Memory): Promise<void> {
  const { question, history } = memory;
  try {
    const stored = { ...withoutFiles(question), history: history.map(withoutFiles) };
    sessionStorage.setItem(NAME, JSON.stringify(stored));
    if (question.source.files.length === 0 || question.source.id === storedId) return;
    storedId = question.source.id;
    await storeFiles(memory);
  } catch (error) {
    console.warn("A reload will lose this network.", error);
  }
}

/** This tab's last question and those before it, as far as their files are still there. */
export async function recall(): Promise<Memory | undefined> {
  try {
    const text = sessionStorage.getItem(NAME);
    if (!text) return undefined;
    const { history: earlier = [], ...last } = JSON.parse(text) as Stored & { history?: Stored[] };
    const history = (await Promise.all(earlier.map(withFiles))).filter(
      (entry) => entry !== undefined,
    );
    const question = (await withFiles(last)) ?? history.at(-1);
    return question && { question, history };
  } catch {
    return undefined;
  }
}

/** Removes the question and every stored file. */
export async function forget(): Promise<void> {
  sessionStorage.removeItem(NAME);
  await settled((await fileStore()).clear());
}
