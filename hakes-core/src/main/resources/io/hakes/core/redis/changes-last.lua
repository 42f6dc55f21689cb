-- KEYS: the stream of changes. Returns the id of its last entry, or 0-0.
local last = redis.call('XREVRANGE', KEYS[1], '+', '-', 'COUNT', 1)[1]
return {last and last[1] or '0-0'}
