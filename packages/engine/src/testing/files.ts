/** A `readFile` for files that exist only here. */
export function inMemory(files: Record<string, string> = {}) {
  return (path: string) => new TextEncoder().encode(files[path]);
}

/** The guide's sensor network. */
export const sensors =
  "source,target,weight,cost\ngate,yard,4,1\ngate,hall,3,2\nyard,hall,2,1\nyard,silo,1,1\nhall,lab,5,3\n" +
  "hall,roof,1,1\nlab,roof,2,1\nlab,vault,3,2\nsilo,vault,1,1\nroof,mast,2,1\n";

/** A ring with a chord, whose edges lie in ducts and lose packets. One edge lies in no duct. */
export const ducts =
  "source,target,weight,duct,drop,price\na,b,1,north,10%,4\nb,c,2,north,5%,1\nc,d,1.5,south,20%,2\n" +
  "d,a,0.5,south,1%,2\na,c,1,,8%,3\n";
