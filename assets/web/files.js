// Passes the files that are dropped or picked to the show.

/** The most that the show reads, in bytes. */
const LARGEST_FILE = 32 << 20;

const picker = document.querySelector("#picker");

export const pickFile = () => picker.click();

export function followFiles(send) {
  const warn = (text) => send({ type: "warning", text });
  const open = async (file) => {
    if (!file) return;
    if (file.size > LARGEST_FILE) return warn(`${file.name}: it is larger than ${LARGEST_FILE >> 20} MB, the most that is read`);
    try {
      send({ type: "file", name: file.name }, await file.arrayBuffer());
    } catch (error) {
      warn(`${file.name}: it cannot be read: ${error.message}`);
    }
  };
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    open(event.dataTransfer.files[0]);
  });
  picker.addEventListener("change", () => {
    open(picker.files[0]);
    picker.value = "";
  });
}
