-- Removes the entries that checkpoints cover. Entries that only an absent replica needs are removed too once the stream
-- is crowded, which means that its untrimmed bytes exceed ARGV[3].
--
-- KEYS: the head, the stream.
-- ARGV: the sequence number covered on all replicas, that covered on the present ones, the bytes that count as crowded.
local head, stream = KEYS[1], KEYS[2]
local counts = redis.call('HMGET', head, 'written:' .. stream, 'trimmed:' .. stream)
local crowded = tonumber(counts[1] or 0) - tonumber(counts[2] or 0) > tonumber(ARGV[3])
local last = crowded and ARGV[2] or ARGV[1]
local entry = redis.call('XRANGE', stream, last .. '-0', last .. '-0')[1]
if entry then
  -- Trim first. Redis checks its memory limit only at a script's first write, and always allows a deletion.
  redis.call('XTRIM', stream, 'MINID', last .. '-1')
  redis.call('HSET', head, 'trimmed:' .. stream, entry[2][2])
end
return {'ok'}
