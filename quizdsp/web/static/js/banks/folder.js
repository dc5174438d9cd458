// Sends only a folder's templates and pictures, as its git history could be far larger than an upload may be.

import { one } from "../dom.js";

const input = one(document, "#folder", HTMLInputElement);

input.form?.addEventListener("formdata", ({ formData }) => {
  formData.delete(input.name);
  for (const file of input.files ?? []) {
    if (/\.(toml|png|jpe?g|gif|webp)$/i.test(file.name)) formData.append(input.name, file, file.webkitRelativePath || file.name);
  }
});
