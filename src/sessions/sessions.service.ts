import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { IssuedToken } from '../api/generated/replies.js';
import type { Credentials } from '../api/generated/requests.js';
import { Clock } from '../common/clock.js';
import { Problem } from '../common/problem.js';
import { SETTINGS, type Settings } from '../config/settings.js';
import { PasswordHasher } from '../passwords/password-hasher.js';
import { checkPasswordLength } from '../passwords/password-rules.js';
import type { SignedInUser } from '../users/caller.js';
import { parseLogin } from '../users/login.js';
import { invalidToken, wrongCredentials } from '../users/problems.js';
import type { SessionRecord } from '../users/records.js';
import { UsersRepository } from '../users/users.repository.js';
import { SessionsRepository } from './sessions.repository.js';
import { createToken, hashToken, type TokenLookup } from './token.js';

const MAX_USER_AGENT_LENGTH = 256;

export interface Device {
  address: string | undefined;
  userAgent: string | undefined;
}

@Injectable()
export class SessionsService {
  constructor(
    private readonly sessions: SessionsRepository,
    private readonly users: UsersRepository,
    private readonly hasher: PasswordHasher,
    private readonly clock: Clock,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async signIn({ login, password }: Credentials, device: Device): Promise<IssuedToken> {
    const { key } = parseLogin(login);
    checkPasswordLength(password, 'password');
    const user = await this.users.findWithPassword(key);
    const { matches, upgradedHash } = await this.hasher.verify(password, user?.password_hash);
    if (!matches || user === undefined) throw wrongCredentials();

    const authToken = createToken(key);
    const now = this.clock.now();
    const expiresAt = now + this.settings.sessionLifetime;
    await this.sessions.create({
      key,
      uuid: user.uuid,
      password_version: user.password_version,
      upgraded_password_hash: upgradedHash,
      token_hash: hashToken(authToken),
      id: randomUUID(),
      created_at: now,
      expires_at: expiresAt,
      address: device.address,
      user_agent: device.userAgent?.slice(0, MAX_USER_AGENT_LENGTH),
      max_sessions: this.settings.maxSessions,
    });
    return { authToken, uuid: user.uuid, expiresAt: new Date(expiresAt) };
  }

  async authenticate(lookup: TokenLookup): Promise<SignedInUser> {
    const found = await this.sessions.find(lookup, this.clock.now());
    if (!found) throw invalidToken();
    return { kind: 'user', tokenHash: lookup.tokenHash, user: found.user, session: found.session };
  }

  list({ user }: SignedInUser): Promise<SessionRecord[]> {
    return this.sessions.list(user.key, this.clock.now());
  }

  /** If another request ended the session first, the caller is signed out just the same. */
  async signOut({ user, session }: SignedInUser): Promise<void> {
    await this.sessions.delete(user.key, session.id);
  }

  async end({ user }: SignedInUser, id: string): Promise<void> {
    const existed = await this.sessions.delete(user.key, id.toLowerCase());
    if (!existed) throw new Problem('not_found', 'You have no session with this id');
  }
}
