// The keypad, for mouse, touch and keyboard. A key is down for as long as any of them holds it.

import { byId, html, svg } from "./dom.js";

const STILL_HELD_MS = 1000;
const ARROW_TURNS = { up: 0, right: 90, down: 180, left: 270 };
const PLACES = {
  Escape: "menu",
  ArrowLeft: "left",
  ArrowUp: "up",
  ArrowDown: "down",
  ArrowRight: "right",
  Enter: "enter",
};

export class Keypad {
  /** From a pointer's id or a keyboard key's code to the button that it holds. */
  #holds = new Map();
  #reminder;

  constructor(send) {
    this.send = send;
    addEventListener("keydown", (event) => this.#keyDown(event));
    addEventListener("keyup", (event) => this.#release(event.code));
    addEventListener("pointerup", (event) => this.#release(event.pointerId));
    addEventListener("pointercancel", (event) => this.#release(event.pointerId));
    addEventListener("blur", () => this.releaseAll());
  }

  show({ name, keys: { places, others } }) {
    this.releaseAll();
    this.display = name;
    const fitted = Object.values(PLACES).filter((place) => place in places);
    this.placed = new Map(fitted.map((place) => [place, this.#button(places[place], place)]));
    this.others = others.map((key) => this.#button(key));
    byId("pad").replaceChildren(...this.placed.values());
    byId("other-keys").replaceChildren(...this.others);
  }

  releaseAll() {
    for (const holder of [...this.#holds.keys()]) this.#release(holder);
  }

  #button(key, place = "") {
    const button = html("button", { value: key, "aria-label": key, class: `key ${place}` }, key);
    if (key.toLowerCase() === place && place in ARROW_TURNS) {
      const arrow = svg("path", { d: "M-6 3L0-3l6 6", transform: `rotate(${ARROW_TURNS[place]})` });
      button.replaceChildren(svg("svg", { viewBox: "-9 -9 18 18" }, arrow));
    }
    button.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      // Focus would make the keyboard's Enter press this button, and not the key Enter.
      event.preventDefault();
      document.activeElement.blur();
      this.#press(event.pointerId, button);
    });
    button.addEventListener("contextmenu", (event) => event.preventDefault());
    // A screen reader clicks without any pointer.
    button.addEventListener("click", (event) => {
      if (event.detail > 0) return;
      this.#press("click", button);
      this.#release("click");
    });
    return button;
  }

  #keyDown(event) {
    const button = this.placed && this.#buttonFor(event);
    if (!button) return;
    event.preventDefault();
    if (!event.repeat) this.#press(event.code, button);
  }

  #buttonFor({ key, target, altKey, ctrlKey, metaKey }) {
    if (altKey || ctrlKey || metaKey || target.matches("textarea, select, input")) return null;
    if ((key === "Enter" || key === " ") && target.matches("button, a")) {
      return target.matches(".key") ? target : null;
    }
    const named = (button) => button.value.toLowerCase() === key.toLowerCase();
    return this.placed.get(PLACES[key]) ?? (key !== "Tab" && this.others.find(named));
  }

  #press(holder, button) {
    this.#release(holder);
    this.#holds.set(holder, button);
    this.#tell(button, true);
  }

  #release(holder) {
    const button = this.#holds.get(holder);
    this.#holds.delete(holder);
    if (button && ![...this.#holds.values()].includes(button)) this.#tell(button, false);
  }

  #tell(button, down) {
    button.classList.toggle("held", down);
    this.send({ type: "key", display: this.display, key: button.value, down });
    // The daemon lets go of the keys of a page that falls silent.
    clearInterval(this.#reminder);
    if (this.#holds.size) this.#reminder = setInterval(this.send, STILL_HELD_MS, { type: "held" });
  }
}
