// A public bucket must be readable with no credentials, and with ones that it does not know.

/** An expired token is a 400 on S3. */
const REFUSALS = [400, 401, 403];

export class Login<Credentials> {
  readonly #find: () => Promise<Credentials>;
  readonly #publicBuckets = new Set<string>();
  #fault: string | undefined;
  /** S3's word for its last refusal, such as ExpiredToken or InvalidObjectState. */
  #reason: string | undefined;

  /** `find` is the vendor's chain, which keeps and renews what it has found. */
  constructor(find: () => Promise<Credentials>) {
    this.#find = find;
  }

  /** Says why a request went without credentials, if one did. */
  describe(advice: string): string {
    if (this.#fault !== undefined)
      return `No credentials could be used (${this.#fault}). ${advice}`;
    const reason = this.#reason ? `The store says ${this.#reason}. ` : '';
    return `${reason}Check the URL, and that your credentials are current and may list and read it.`;
  }

  async send(
    bucket: string,
    request: (credentials?: Credentials) => Promise<Response>,
  ): Promise<Response> {
    if (this.#publicBuckets.has(bucket)) {
      const reply = await request();
      if (!REFUSALS.includes(reply.status)) return reply;
      // Only a part of it may be public.
      this.#publicBuckets.delete(bucket);
      await reply.body?.cancel();
    }
    const credentials = await this.#credentials();
    const signed = credentials && (await request(credentials));
    if (signed && !REFUSALS.includes(signed.status)) return signed;
    this.#reason = /<Code>(\w+)<\/Code>/.exec((await signed?.text()) ?? '')?.[1];
    const unsigned = await request();
    if (unsigned.ok) this.#publicBuckets.add(bucket);
    return unsigned;
  }

  async #credentials(): Promise<Credentials | undefined> {
    try {
      const credentials = await this.#find();
      this.#fault = undefined;
      return credentials;
    } catch (error) {
      // A JSON parser quotes the text that it refuses, which here is a key.
      const isQuoting = !(error instanceof Error) || /JSON/.test(error.message);
      this.#fault = isQuoting ? 'they are not valid JSON' : error.message.split(/\.\s|\n/)[0];
      return undefined;
    }
  }
}
