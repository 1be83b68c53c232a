// Shows frames that Python drew: transport, animation, linked hovering and clicks.
// The notebook widget and saved pages both use it, each with its own `host`.

const TRAVEL_MS = 800;
const CACHED_FRAMES = 64;
const NUMBER = /-?\d+(?:\.\d+)?(?:e[-+]?\d+)?/g;
const ICONS = {
  first: "M3 3h2v10H3zM13 3v10L6 8z",
  back: "M10.5 2.5L12 4L8 8l4 4l-1.5 1.5L5 8z",
  play: "M4 2.5v11L13.5 8z",
  pause: "M4 3h3v10H4zM9 3h3v10H9z",
  forward: "M5.5 2.5L4 4l4 4l-4 4l1.5 1.5L11 8z",
  last: "M11 3h2v10h-2zM3 3v10l7-5z",
};

function add(parent, name, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(name), properties));
}

function setIcon(button, icon, label) {
  button.innerHTML = `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${ICONS[icon]}"/></svg>`;
  button.title = label;
  button.setAttribute("aria-label", label);
}

function keyed(svg) {
  return new Map([...(svg?.querySelectorAll("[data-k]") ?? [])].map((e) => [e.dataset.k, e]));
}

// A function that moves `element` from where `old` is, or null if it has not moved.
function mover(element, old) {
  const name = element.hasAttribute("d") ? "d" : "transform";
  const goal = element.getAttribute(name);
  const start = old.getAttribute(name);
  if (!goal || !start || goal === start) return null;
  const [from, to] = [start, goal].map((text) => text.match(NUMBER).map(Number));
  if (from.length !== to.length) return null;
  if (name === "transform" && to.length === 3) from[2] += 360 * Math.round((to[2] - from[2]) / 360);
  return (t) => {
    let i = -1;
    const between = () => (from[++i] + t * (to[i] - from[i])).toFixed(1);
    element.setAttribute(name, t < 1 ? goal.replace(NUMBER, between) : goal);
  };
}

// A function that shows `element` only when the travelling parts have all but arrived.
function arrival(element) {
  return (t) => (element.style.opacity = Math.max(0, 10 * t - 9));
}

// Parts with the same key travel, parts that come or go fade, and the rest is left alone.
function animate(before, after) {
  const [old, now] = [keyed(before), keyed(after)];
  const updates = [];
  for (const [key, element] of now) {
    const fade = element.matches("path") ? (t) => (element.style.opacity = t) : arrival(element);
    const update = old.has(key) ? mover(element, old.get(key)) : fade;
    if (update) updates.push(update);
  }
  for (const [key, element] of old) {
    if (now.has(key) || !element.parentNode.classList.contains("toytree-Edges")) continue;
    element.removeAttribute("data-k");
    after.querySelector(".toytree-Edges")?.append(element);
    updates.push((t) => (t < 1 ? (element.style.opacity = 1 - t) : element.remove()));
  }
  for (const element of after.querySelectorAll(".arrow, .pruned, .broken-path, .chord, .cycle")) {
    updates.push(arrival(element));
  }
  const began = performance.now();
  const tick = () => {
    const t = Math.min(1, (performance.now() - began) / TRAVEL_MS);
    updates.forEach((update) => update(t * t * (3 - 2 * t)));
    after.toggleAttribute("data-moving", t < 1);
    if (t < 1 && after.isConnected) requestAnimationFrame(tick);
  };
  tick();
}

function linkHovering(picture) {
  const light = (event) => {
    const entering = event.type === "pointerover" || event.type === "focusin";
    const source = entering ? event.target.closest("[data-h]") : null;
    const names = source ? (source.dataset.on ?? source.dataset.h.split(" ")[0]).split(" ") : [];
    picture.classList.toggle("hovering", names.length > 0);
    for (const element of picture.querySelectorAll("[data-h]")) {
      element.classList.toggle("lit", element.dataset.h.split(" ").some((n) => names.includes(n)));
    }
  };
  for (const type of ["pointerover", "pointerleave", "focusin", "focusout"]) {
    picture.addEventListener(type, light);
  }
}

class Player {
  // host.request(step) must lead to put(frame); host.act and host.save are optional.
  constructor(root, host) {
    Object.assign(this, { root, host, step: 0, count: 0, frames: new Map(), shown: null });
    root.classList.add("uspr-player");
    root.tabIndex = 0;
    root.setAttribute("role", "group");
    root.setAttribute("aria-label", "Figure. The left and right arrow keys step through it.");
    root.dataset.lmSuppressShortcuts = "true";
    this.buildBar(add(root, "div", { className: "uspr-bar" }));
    const words = add(root, "div", { className: "uspr-words" });
    words.setAttribute("aria-live", "polite");
    this.caption = add(words, "div", { className: "uspr-caption" });
    this.note = add(words, "div", { className: "uspr-note" });
    this.picture = add(root, "div", { className: "uspr-picture" });
    linkHovering(this.picture);
    this.picture.addEventListener("click", (event) => this.act(event));
    root.addEventListener("keydown", (event) => this.onKey(event));
  }

  buildBar(bar) {
    const transport = add(bar, "div", { className: "uspr-transport" });
    const button = (icon, label, onclick) => {
      const made = add(transport, "button", { type: "button", onclick });
      setIcon(made, icon, label);
      return made;
    };
    this.backwards = [
      button("first", "First", () => this.jump(0)),
      button("back", "Back", () => this.jump(this.step - 1)),
    ];
    this.playButton = button("play", "Play", () => this.play(!this.playing));
    this.forwards = [
      button("forward", "Forward", () => this.jump(this.step + 1)),
      button("last", "Last", () => this.jump(this.count - 1)),
    ];
    this.slider = add(transport, "input", { type: "range", min: 0, step: 1 });
    this.slider.setAttribute("aria-label", "Step");
    this.slider.oninput = () => this.jump(Number(this.slider.value));
    this.position = add(transport, "span", { className: "uspr-position" });
    this.saver = add(bar, "select", { className: "uspr-save", hidden: true });
    this.saver.setAttribute("aria-label", "Save as");
    this.saver.onchange = () => {
      this.host.save(this.saver.value);
      this.saver.selectedIndex = 0;
    };
  }

  offerFormats(formats) {
    const options = formats.map((suffix) => new Option(suffix.slice(1).toUpperCase(), suffix));
    this.saver.replaceChildren(new Option("Save as…", ""), ...options);
    this.saver.hidden = !formats.length;
  }

  onKey(event) {
    if (event.target.matches("select") || event.altKey || event.ctrlKey || event.metaKey) return;
    const goals = { ArrowLeft: this.step - 1, ArrowRight: this.step + 1, Home: 0, End: this.count - 1 };
    const pressed = (event.key === "Enter" || event.key === " ") && !event.shiftKey;
    if (event.key in goals) this.jump(goals[event.key]);
    else if (pressed && event.target.closest("[data-act]")) this.act(event);
    else if (event.key === " " && event.target === this.root) this.play(!this.playing);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  act(event) {
    const name = event.target.closest("[data-act]")?.dataset.act;
    if (name) this.host.act?.(name);
  }

  jump(step) {
    this.play(false);
    this.go(step);
  }

  go(step) {
    step = Math.max(0, Math.min(step, this.count - 1));
    if (step === this.step) return;
    this.moveTo(step, this.count);
    this.host.request(step);
  }

  play(on) {
    clearTimeout(this.timer);
    this.playing = on && this.count > 1;
    setIcon(this.playButton, this.playing ? "pause" : "play", this.playing ? "Pause" : "Play");
    if (this.playing) this.go(this.step < this.count - 1 ? this.step + 1 : 0);
  }

  moveTo(step, count) {
    Object.assign(this, { step, count });
    this.root.classList.toggle("uspr-stepped", count > 1);
    Object.assign(this.slider, { max: Math.max(0, count - 1), value: step });
    this.backwards.forEach((b) => b.setAttribute("aria-disabled", step <= 0));
    this.forwards.forEach((b) => b.setAttribute("aria-disabled", step >= count - 1));
    this.position.textContent = `${(step + 1).toLocaleString("en")} / ${count.toLocaleString("en")}`;
    this.paint();
  }

  // A frame of a later edition makes all earlier ones stale.
  put(frame) {
    if (frame?.edition === undefined || frame.edition < this.edition) return;
    if (frame.edition !== this.edition) this.frames.clear();
    this.edition = frame.edition;
    if (!this.frames.has(frame.step)) this.frames.set(frame.step, frame);
    this.paint();
    if (this.frames.size > CACHED_FRAMES) this.frames.delete(this.frames.keys().next().value);
  }

  paint() {
    const frame = this.frames.get(this.step);
    if (!frame || frame === this.shown) return;
    const before = this.picture.firstElementChild;
    const focused = this.picture.contains(document.activeElement) && document.activeElement;
    this.caption.textContent = frame.caption;
    this.note.textContent = frame.note;
    this.picture.classList.remove("hovering");
    this.picture.innerHTML = frame.svg;
    this.prepare(this.picture.firstElementChild, focused);
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (frame.animated && this.shown?.animated && !calm) animate(before, this.picture.firstElementChild);
    this.shown = frame;
    this.root.dataset.frame = `${frame.edition}:${frame.step}`;
    clearTimeout(this.timer);
    if (this.playing) this.timer = setTimeout(() => this.play(this.step < this.count - 1), frame.pause);
  }

  // Make the picture's parts reachable by keyboard, and keep the focus where it was.
  prepare(svg, focused) {
    // A large tree scrolls before its labels shrink too far to read.
    if (svg) svg.style.minWidth = `${0.72 * svg.width.baseVal.value}px`;
    const actors = this.host.act ? [...this.picture.querySelectorAll("[data-act]")] : [];
    for (const actor of actors) {
      actor.setAttribute("role", "button");
      actor.setAttribute("tabindex", actor.classList.contains("shortcut") ? -1 : 0);
    }
    for (const card of this.picture.querySelectorAll(".card")) card.setAttribute("tabindex", 0);
    if (!focused) return;
    const same = actors.findLast((actor) => actor.dataset.act === focused.dataset.act);
    (same ?? this.root).focus({ preventScroll: true });
  }
}
