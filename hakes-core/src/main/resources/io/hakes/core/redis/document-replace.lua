-- KEYS: the document. ARGV: the expected version, the new content, and a token by which a repeat is recognised.
local document = redis.call('HMGET', KEYS[1], 'version', 'writer')
if document[2] == ARGV[3] then
  return {'ok'}
end
if (document[1] or '0') ~= ARGV[1] then
  return {'stale'}
end
-- Deleting is allowed when Redis is out of memory, and lets the rest through. A drop or a job is how to make room.
redis.call('HDEL', KEYS[1], 'writer')
redis.call('HSET', KEYS[1], 'version', string.format('%d', ARGV[1] + 1), 'content', ARGV[2], 'writer', ARGV[3])
return {'ok'}
