/** A page's only script. It offers each figure as a PNG file, and unfolds everything for printing. */
export const script = `
async function savePng(svg, name) {
  const image = new Image();
  image.src = "data:image/svg+xml," + encodeURIComponent(new XMLSerializer().serializeToString(svg));
  await image.decode();
  const canvas = document.createElement("canvas");
  canvas.width = 3 * image.width;
  canvas.height = 3 * image.height;
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  const link = document.createElement("a");
  link.href = canvas.toDataURL("image/png");
  link.download = name;
  link.click();
}
document.querySelectorAll("figure").forEach((figure, index) => {
  const button = document.createElement("button");
  button.textContent = "Save as PNG";
  button.onclick = () => savePng(figure.querySelector("svg"), "figure-" + (index + 1) + ".png");
  figure.append(button);
});
addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
`;

/** The SHA-256 hash by which a page's security policy admits `script`. A test keeps it current. */
export const scriptHash = "QwK6Soz4KO5CKU79upichq0eOZDdld+PVDsqt39GOrg=";
