export interface SessionRecord {
  id: string;
  created_at: number;
  expires_at: number;
  address?: string | null;
  user_agent?: string | null;
  /** How it was proven, with spaces between. */
  methods?: string | null;
  /** When it passed a second factor; 0 if a trusted browser stood in for that. */
  factor_at?: number | null;
}
