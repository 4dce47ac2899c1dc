import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import { withResult } from '../../platform/common/form-post.js';
import { Problem } from '../../platform/common/problem.js';
import { Config } from '../../platform/config/config.js';
import { PublicUrl } from '../../platform/config/public-url.js';
import type { Actor } from '../../platform/events/catalogue.js';
import { createToken, hashToken, LINK_TOKEN, parseToken } from '../sessions/token.js';
import type { Expectation } from '../users/user-record.js';
import { type LinkPurpose, LinksRepository, type UserWithLink } from './links.repository.js';

const UNDO_LIFETIME_MS = 7 * 86_400_000;

type LinkKind = LinkPurpose | 'invitation';

export interface Link {
  url: string;
  token: string;
  lifetimeMs: number;
  expiresAt: number;
}

export const invalidLink = (): Problem =>
  new Problem('invalid_token', 'The link is unknown, expired or used; ask for a new one', {
    errors: [{ field: 'token', reason: 'is unknown, expired or used' }],
  });

/** Makes and checks one-time links. The store sees only a token's hash. */
@Injectable()
export class Links {
  constructor(
    private readonly links: LinksRepository,
    private readonly publicUrl: PublicUrl,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  /**
   * Throws a `Refusal` if the user is no longer as expected.
   * @param issuer The task of the mail that the link goes in, or the operator who will pass it on.
   */
  async issue(
    key: string,
    kind: LinkKind,
    expect: Expectation,
    issuer: { mailId: string } | Actor,
  ): Promise<Link> {
    const { purpose, page, lifetimeMs } = this.describe(kind);
    const token = createToken(key, LINK_TOKEN);
    const expiresAt = this.clock.now() + lifetimeMs;
    // Appended as text, so that it also lands in the fragment of a page that routes by it.
    const separator = /\?[^#]*$/.test(page) ? '&' : '?';
    const link = { url: `${page}${separator}token=${token}`, token, lifetimeMs, expiresAt };
    const args = { key, expect, purpose, token_hash: hashToken(token), expires_at: expiresAt };
    if ('mailId' in issuer) await this.links.issueToken({ ...args, mail_id: issuer.mailId });
    else await this.links.issueToken(args, withResult(issuer, link));
    return link;
  }

  /** Uses nothing up. */
  async inspect(token: string, purpose: LinkPurpose): Promise<{ user: UserWithLink; tokenHash: string }> {
    const lookup = parseToken(token.trim(), LINK_TOKEN);
    if (lookup === undefined) throw invalidLink();
    const user = await this.links.findUser(lookup, {
      token_hash: lookup.tokenHash,
      purpose,
      now: this.clock.now(),
    });
    if (user === undefined) throw invalidLink();
    return { user, tokenHash: lookup.tokenHash };
  }

  private describe(kind: LinkKind): { purpose: LinkPurpose; page: string; lifetimeMs: number } {
    const { config } = this;
    if (kind === 'verify_email')
      return {
        purpose: kind,
        page: config.get('verifyUrl') ?? this.publicUrl.of('/ui/verify'),
        lifetimeMs: config.get('verifyLifetime'),
      };
    if (kind === 'revert_email')
      return {
        purpose: kind,
        page: config.get('revertUrl') ?? this.publicUrl.of('/ui/revert'),
        lifetimeMs: UNDO_LIFETIME_MS,
      };
    const lifetimeMs = config.get(kind === 'invitation' ? 'inviteLifetime' : 'resetLifetime');
    return {
      purpose: 'reset_password',
      page: config.get('resetUrl') ?? this.publicUrl.of('/ui/reset'),
      lifetimeMs,
    };
  }
}
