// The player as a notebook widget: the kernel sends the frame in view, and the next one ahead.

function download({ name }, [content]) {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function render({ model, el }) {
  const view = Math.random();
  const player = new Player(add(el, "div"), {
    request(step) {
      model.set("step", step);
      model.save_changes();
    },
    act: (name) => model.send({ act: name }),
    save: (suffix) => model.send({ save: suffix, view }),
  });
  const listeners = {
    frame: () => player.put(model.get("frame")),
    ahead: () => player.put(model.get("ahead")),
    step: () => player.moveTo(model.get("step"), model.get("count")),
    count: () => listeners.step(),
    formats: () => player.offerFormats(model.get("formats")),
  };
  for (const [trait, listener] of Object.entries(listeners)) {
    model.on(`change:${trait}`, listener);
    listener();
  }
  model.on("msg:custom", (message, buffers) => message.view === view && download(message, buffers));
  return () => player.play(false);
}

export default { render };
