-- Replaces a registry document by compare-and-set. Returns 'ok' or 'stale'.
--
-- KEYS: the document. ARGV: the expected version, the new content, and a token by which a retry is recognised.
local document = redis.call('HMGET', KEYS[1], 'version', 'writer')
if document[2] == ARGV[3] then
  return {'ok'}
end
if (document[1] or '0') ~= ARGV[1] then
  return {'stale'}
end
-- Delete first. Redis checks its memory limit only at a script's first write, and always allows a deletion. This must
-- work when Redis is full, since dropping a collection or running a job is how an operator frees memory.
redis.call('HDEL', KEYS[1], 'writer')
redis.call('HSET', KEYS[1], 'version', string.format('%d', ARGV[1] + 1), 'content', ARGV[2], 'writer', ARGV[3])
return {'ok'}
