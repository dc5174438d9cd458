// @ts-nocheck
// Sends only a folder's templates, as its git history could be far larger than an upload may be.

const input = document.getElementById("folder");

input.form.addEventListener("formdata", ({ formData }) => {
  formData.delete(input.name);
  for (const file of input.files) {
    if (/\.toml$/i.test(file.name)) formData.append(input.name, file, file.webkitRelativePath || file.name);
  }
});
