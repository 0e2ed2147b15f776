// The phone's own list of languages chooses. If we have none of them, the lab's PC does.
import { LANGUAGES, PC_LANGUAGE } from "./catalogue.js";

const wanted = navigator.languages.map((tag) => tag.split("-")[0].toLowerCase());
export const language = wanted.find((code) => code in LANGUAGES) ?? PC_LANGUAGE;
const chosen = LANGUAGES[language];

export const word = (key, ...values) => chosen.words[key].replace(/{(\d)}/g, (_, place) => values[place]);

export const count = (value) => String(value).replace(/\B(?=(\d{3})+$)/g, chosen.thousands);

export const number = (value) => String(value).replace(".", chosen.decimal);

export const decimal = (value) => number(value.toFixed(1));

export function translate(root) {
  for (const node of root.querySelectorAll("[data-word]")) node.textContent = word(node.dataset.word);
}
