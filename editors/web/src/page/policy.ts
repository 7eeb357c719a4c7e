// What it takes to live within the content security policy of index.html.

import { StyleModule } from "style-mod";

declare global {
  interface Window {
    trustedTypes?: {
      createPolicy(name: string, rules: { createScriptURL(url: string): string | null }): void;
    };
  }
}

/** With this policy no string can become HTML or a script, but for the URLs given. */
export function trustScripts(...urls: string[]): void {
  window.trustedTypes?.createPolicy("default", {
    createScriptURL: (url) => (urls.includes(url) ? url : null),
  });
}

/**
 * CodeMirror would put its rules in a `<style>`, and a static host has no nonce to allow that with.
 * In a layer, they also give way to all of ours.
 */
export function adoptEditorStyles(): void {
  const sheet = new CSSStyleSheet();
  document.adoptedStyleSheets = [sheet];
  StyleModule.mount = (_, modules) => {
    const rules = [modules].flat().map((module) => module.getRules());
    sheet.replaceSync(`@layer editor { ${rules.join("\n")} }`);
  };
}
