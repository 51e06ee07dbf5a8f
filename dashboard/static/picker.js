// The browser's half of components/picker.py: offers files, and sends each piece that is asked for.
{
  let whole = null;
  let batch = 0;

  // Not counted among the unanswered: on a slow line, a piece takes as long as a stall does.
  const post = (view, value) => view.model.send_msg({ name: "files", value });

  function offer(view, files) {
    if (!files.length) return;
    whole = new Blob(files);
    post(view, { batch: ++batch, files: files.map(({ name, size }) => [name, size]) });
  }

  planner.actions.pick = (_, view) => view.content.querySelector("[type=file]").click();

  planner.afterPatch.push((view) => {
    const input = view.content.firstElementChild;
    if (input?.type !== "file") return;
    input.onchange = () => offer(view, [...input.files]);
    input.onclick = () => (input.value = ""); // so that a corrected file can be chosen again
    const button = input.nextElementSibling;
    button.ondragover = (event) => event.preventDefault();
    button.ondrop = (event) => (event.preventDefault(), offer(view, [...event.dataTransfer.files]));
  });

  planner.messages.piece = (asked, view) => {
    if (asked.batch !== batch) return;
    const bar = view.content.querySelector("progress");
    bar.hidden = asked.end === undefined;
    if (bar.hidden) return;
    bar.value = asked.start / whole.size;
    const reader = new FileReader();
    reader.onloadend = () => {
      if (asked.batch === batch) post(view, { batch, piece: reader.result?.split(",")[1] ?? "" });
    };
    reader.readAsDataURL(whole.slice(asked.start, asked.end));
  };
}
