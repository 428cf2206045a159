export const words = JSON.parse(document.getElementById("worksheet-words").textContent);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const fromTemplate = (id, selector = "*") => document.getElementById(id).content.querySelector(selector).cloneNode(true);
export const part = (parent, name) => parent.querySelector(`[data-part="${name}"]`);
export const withUnit = (label, unit) => (unit && unit !== "1" ? `${label}, ${unit}` : label);

const SIGNS = { good: "✓", bad: "✕", warning: "!", neutral: "○" };
export const badge = (tone, label) => element("span", { className: `status ${tone}` }, `${SIGNS[tone]} ${label}`);

// Resolves to the reason, or to null if the user keeps the earlier values.
export function askForReason(changes) {
  const dialog = document.getElementById("reason");
  const shown = changes.slice(0, 6).map(([old, now]) => `${old} → ${now || "—"}`);
  part(dialog, "change").textContent = shown.join(";  ") + (changes.length > 6 ? " …" : "");
  dialog.returnValue = "";
  dialog.showModal();
  const input = dialog.querySelector("input");
  input.select();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue ? input.value : null), { once: true });
  });
}
