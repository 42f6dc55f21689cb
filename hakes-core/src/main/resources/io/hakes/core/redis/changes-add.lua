-- KEYS: the stream of changes. ARGV: how many entries are kept, and the ids of some collections with spaces between.
-- An entry's fields are previous (the id of the entry before it, or 0-0) and collections.
local last = redis.call('XREVRANGE', KEYS[1], '+', '-', 'COUNT', 1)[1]
-- Trimming comes first: it is allowed when Redis is out of memory, and lets the rest of the script through.
redis.call('XTRIM', KEYS[1], 'MAXLEN', ARGV[1])
redis.call('XADD', KEYS[1], '*', 'previous', last and last[1] or '0-0', 'collections', ARGV[2])
return {'ok'}
