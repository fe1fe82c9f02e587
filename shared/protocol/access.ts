/** How to reach a NATS server. */
export interface NatsAccess {
  /** `nats://` or `tls://`, with `user:password@` or `token@` before the host. Commas separate a cluster's servers. */
  nats: string;
  /** A credentials file, with a user's JWT and seed. */
  natsCreds?: string;
  /** A PEM file of the authority that signed the server's certificate. */
  natsCa?: string;
  /** PEM files of a client certificate and its key. */
  natsCert?: string;
  natsKey?: string;
}

/** How to reach a Redis server. */
export interface RedisAccess {
  /** `redis://` or, for TLS, `rediss://`, with `:password@` or `user:password@` before the host. */
  redis: string;
  /** A PEM file of the authority that signed the server's certificate. */
  redisCa?: string;
}
