import { type Child, element } from "../../../shared/view/dom";
import { button, messageOf, sentence } from "./controls";

/** Gives the function that closes it. */
export function dialog(title: string, ...content: Child[]): () => void {
  const close = () => {
    node.close();
  };
  const head = element("header", "", element("h2", "", title), button(close, "Close"));
  const node = element("dialog", "", head, ...content) as HTMLDialogElement;
  node.ariaLabel = title;
  node.addEventListener("close", () => {
    node.remove();
  });
  document.body.append(node);
  node.showModal();
  node.querySelector("input")?.select();
  node.querySelector("input")?.focus();
  return close;
}

export function field(label: string, value = ""): HTMLInputElement {
  const input = document.createElement("input");
  Object.assign(input, { value, ariaLabel: label, spellcheck: false, autocapitalize: "off" });
  return input;
}

/** A field with a button. If `submit` fails, the reason shows below them. */
export function form(
  input: HTMLInputElement,
  label: string,
  submit: (value: string) => unknown,
): HTMLElement {
  const refusal = element("p", "refusal");
  refusal.role = "alert";
  const node = element("form", "", input, element("button", "primary", label), refusal);
  const attempt = async () => {
    refusal.replaceChildren();
    await submit(input.value);
  };
  node.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt().catch((error: unknown) => {
      refusal.replaceChildren(element("span", "", ...sentence(messageOf(error))));
    });
  });
  return node;
}

/** Asks for a name, until `take` accepts one. Then `after` runs, with the dialog gone. */
export function askName(
  title: string,
  suggestion: string,
  take: (name: string) => unknown,
  after: () => void,
): void {
  const submit = async (name: string) => {
    await take(name.trim());
    close();
    after();
  };
  const close = dialog(title, form(field("Name", suggestion), "OK", submit));
}
