// Headless Chromium that can reach nothing but the page under test. The benchmark uses it too.
import { pathToFileURL } from 'node:url';
import { chromium, type Browser, type Page } from 'playwright-core';

export const CHROMIUM = process.env.FOXTAIL_CHROMIUM ?? '/usr/bin/chromium';
export const LAPTOP = { width: 1280, height: 800 };
export const PHONE = { width: 375, height: 720 };

export function launchChromium(): Promise<Browser> {
  return chromium.launch({
    executablePath: CHROMIUM,
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--no-pings',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}

export interface Visit {
  page: Page;
  /** Console errors and warnings, uncaught errors, dialogs and requests for anything else. */
  faults: string[];
}

/** Opens a report, from its path or from a loopback server's URL, and waits until it is drawn. */
export async function visit(browser: Browser, location: string, viewport = LAPTOP): Promise<Visit> {
  const isServed = location.startsWith('http://127.0.0.1:');
  const url = isServed ? location : pathToFileURL(location).href;
  const page = await browser.newPage({ viewport });
  const faults: string[] = [];
  page.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) faults.push(message.text());
  });
  page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
  page.on('dialog', (dialog) => {
    faults.push(`dialog: ${dialog.message()}`);
    void dialog.dismiss();
  });
  await page.route(
    ({ href }) => !(isServed ? href.startsWith(url) : href === url),
    (route) => {
      faults.push(`request: ${route.request().url()}`);
      return route.abort();
    },
  );
  await page.goto(url);
  await page.waitForSelector('body[data-ready], body > .empty', { state: 'attached' });
  return { page, faults };
}
