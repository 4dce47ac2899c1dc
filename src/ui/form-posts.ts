import { Injectable } from '@nestjs/common';
import { FormPost } from '../platform/common/form-post.js';
import { Refusal } from '../platform/store/store.js';
import { FormsRepository } from './forms.repository.js';

/** Acts on a post at most once, however often a browser sends it, and to whichever copy of the service. */
@Injectable()
export class FormPosts {
  private readonly underWay = new Map<string, Promise<unknown>>();

  constructor(private readonly forms: FormsRepository) {}

  /** For a repeat, gives what the first post's write has kept with `withResult`, if anything. */
  async once<Result>(form: FormPost, act: () => Promise<Result>): Promise<Result | undefined> {
    // The second post of a double click would otherwise meet the first half done.
    const earlier = this.underWay.get(form.id)?.catch(() => undefined);
    const turn = Promise.resolve(earlier).then(() => this.actUnlessUsed(form, act));
    this.underWay.set(form.id, turn);
    try {
      return (await turn) as Result | undefined;
    } finally {
      if (this.underWay.get(form.id) === turn) this.underWay.delete(form.id);
    }
  }

  /** The store's write has the last word. But a repeat may fail before it gets there, as with a link that is now used. */
  private async actUnlessUsed(form: FormPost, act: () => Promise<unknown>): Promise<unknown> {
    const kept = await this.forms.findResult(form.id);
    if (kept !== undefined) return form.open(kept);
    try {
      return await act();
    } catch (error) {
      const isUsed = error instanceof Refusal && error.code === 'form_used';
      const keptMeanwhile = isUsed ? error.message : await this.forms.findResult(form.id);
      if (keptMeanwhile === undefined) throw error;
      return form.open(keptMeanwhile);
    }
  }
}
