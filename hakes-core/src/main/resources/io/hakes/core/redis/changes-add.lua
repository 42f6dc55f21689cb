-- Adds a notification to the change feed.
--
-- KEYS: the stream of changes. ARGV: how many entries are kept, and some collection ids separated by spaces.
-- An entry's fields are previous (the id of the entry before it, or 0-0) and collections.
local last = redis.call('XREVRANGE', KEYS[1], '+', '-', 'COUNT', 1)[1]
-- Trim first. Redis checks its memory limit only at a script's first write, and always allows a deletion.
redis.call('XTRIM', KEYS[1], 'MAXLEN', ARGV[1])
redis.call('XADD', KEYS[1], '*', 'previous', last and last[1] or '0-0', 'collections', ARGV[2])
return {'ok'}
