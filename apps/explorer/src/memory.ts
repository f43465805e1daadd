// Keeps the question across a reload. The choices go in the tab's session storage. The files are too
// large for that, and go in the browser's database, which keeps the last few for all tabs.
import type { Question, Source } from "./question.js";

const NAME = "bilin-explorer";
const STORE = "files";
const SOURCES_KEPT = 3;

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

async function storeFiles({ id, files }: Source): Promise<void> {
  const store = await fileStore();
  store.put(files, id);
  const ids = await settled(store.getAllKeys());
  for (const old of ids.slice(0, -SOURCES_KEPT)) {
    if (old !== id) store.delete(old);
  }
}

let storedId: number | undefined;

/** Does nothing where the browser refuses storage: the explorer works without it. */
export async function remember(question: Question): Promise<void> {
  const { source } = question;
  try {
    const stored = { ...question, source: { ...source, files: source.files.length } };
    sessionStorage.setItem(NAME, JSON.stringify(stored));
    if (source.files.length === 0 || source.id === storedId) return;
    storedId = source.id;
    await storeFiles(source);
  } catch (error) {
    console.warn("A reload will lose this network.", error);
  }
}

type Stored = Omit<Question, "source"> & { source: Omit<Source, "files"> & { files: number } };

/** This tab's last question, if its files are still there. */
export async function recall(): Promise<Question | undefined> {
  try {
    const stored = JSON.parse(sessionStorage.getItem(NAME) ?? "null") as Stored | null;
    if (!stored) return undefined;
    const { source } = stored;
    if (source.files === 0) return { ...stored, source: { ...source, files: [] } };
    const files = await settled(
      (await fileStore()).get(source.id) as IDBRequest<File[] | undefined>,
    );
    storedId = source.id;
    return files && { ...stored, source: { ...source, files } };
  } catch {
    return undefined;
  }
}

/** Removes the question and every stored file. */
export async function forget(): Promise<void> {
  sessionStorage.removeItem(NAME);
  await settled((await fileStore()).clear());
}
