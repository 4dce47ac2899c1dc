import { existsSync, mkdirSync, readFileSync, statfsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { atEnd } from './scratch.js';
import { toolPath } from './tools.js';

const AXE = readFileSync('node_modules/axe-core/axe.min.js', 'utf8');
export const LOOKS = [
  { name: 'desktop', colorScheme: 'light', width: 1100 },
  { name: 'phone', colorScheme: 'dark', width: 360 },
] as const;

interface Look {
  name: string;
  colorScheme: 'light' | 'dark';
  width: number;
}

let browser: Promise<Browser> | undefined;

afterEach(async () => {
  for (const context of (await browser)?.contexts() ?? []) await context.close();
});

/** A container's is often too small for Chromium, so Playwright has it share memory through files on disk. */
function hasAmpleSharedMemory() {
  if (!existsSync('/dev/shm')) return false;
  const { bavail, bsize } = statfsSync('/dev/shm');
  return bavail * bsize > 2 ** 30;
}

function launch() {
  // Chromium would otherwise look up its maker's hosts.
  const args = [
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
    '--disable-background-networking',
    '--no-proxy-server',
    '--disable-gpu',
    '--disable-software-rasterizer',
    '--disable-site-isolation-trials',
    '--disable-smooth-scrolling',
  ];
  const launching = chromium.launch({
    executablePath: resolve('test/support/chromium.sh'),
    env: { ...process.env, TEST_CHROMIUM: toolPath('chromium-headless-shell') },
    args,
    ignoreDefaultArgs: hasAmpleSharedMemory() ? ['--disable-dev-shm-usage'] : [],
  });
  atEnd(async () => (await launching).close());
  return launching;
}

/** A person with a browser of their own. */
export class Visitor {
  readonly requests: { url: string; referer?: string }[] = [];
  private readonly complaints: string[] = [];

  private constructor(readonly page: Page) {
    page.setDefaultTimeout(10_000);
    page.on('request', (request) =>
      this.requests.push({ url: request.url(), referer: request.headers().referer }),
    );
    page.on(
      'console',
      (message) => /Content Security Policy/.test(message.text()) && this.complaints.push(message.text()),
    );
  }

  static async arrive(baseURL: string, options: BrowserContextOptions = {}) {
    const context = await (await (browser ??= launch())).newContext({ baseURL, ...options });
    return new Visitor(await context.newPage());
  }

  open = (url: string) => this.page.goto(url);

  text = () => this.page.locator('main').innerText();

  field = (label: string) => this.page.getByLabel(label, { exact: true }).first();

  /** Presses a button or follows a link, and waits for the next page. */
  async press(name: string) {
    const target = this.page
      .getByRole('button', { name, exact: true })
      .or(this.page.getByRole('link', { name, exact: true }));
    await Promise.all([this.page.waitForEvent('load'), target.first().click()]);
  }

  async submit(button: string, values: Record<string, string> = {}) {
    const form = this.page.locator('form', {
      has: this.page.getByRole('button', { name: button, exact: true }),
    });
    for (const [label, value] of Object.entries(values))
      await form.getByLabel(label, { exact: true }).fill(value);
    await this.press(button);
  }

  /** What a screen reader says of the field that is marked as wrong, which must have the focus. */
  async error() {
    const field = this.page.locator('[aria-invalid]:focus');
    const [id] = (await field.getAttribute('aria-describedby'))!.split(' ');
    return `${await field.getAttribute('name')}: ${await this.page.locator(`[id="${id}"]`).innerText()}`;
  }

  /** Checks the page in light on a desktop and in dark on a phone. With SCREENSHOTS set, it saves both there. */
  async inspect(name: string, looks: readonly Look[] = LOOKS) {
    const { page } = this;
    await page.evaluate(AXE);
    for (const { name: look, colorScheme, width } of looks) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 700 });
      const findings = await page.evaluate(`axe.run({ preload: false }).then(({ violations }) => ({
        violations: violations.map(({ id, nodes }) => id + ' ' + nodes[0].html),
        overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
        tooSmall: [...document.querySelectorAll('button, .button, .links a, nav a')]
          .filter((each) => each.offsetHeight > 0 && each.offsetHeight < 44).map((each) => each.innerText),
        cut: [...document.querySelectorAll('label, legend')]
          .filter((each) => each.scrollHeight > each.clientHeight + 1).map((each) => each.innerText),
        injected: document.querySelectorAll('script:not([src^="/ui/assets/"]), [onerror], main img').length,
      }))`);
      expect([name, look, findings, this.complaints]).toEqual([
        name,
        look,
        { violations: [], overflow: 0, tooSmall: [], cut: [], injected: 0 },
        [],
      ]);
      const directory = process.env.SCREENSHOTS;
      if (directory === undefined) continue;
      mkdirSync(directory, { recursive: true });
      await page.screenshot({ path: join(directory, `${name}-${look}.png`), fullPage: true });
    }
  }
}
