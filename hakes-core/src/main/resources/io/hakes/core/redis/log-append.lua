-- Gives a batch the next sequence number, and adds one entry to each stream.
--
-- KEYS: the head, the recent batches, the streams that get an entry, then any that are retired.
-- ARGV: format, batch id, expected revision, byte limit, new state or '', deadline in milliseconds, the last sequence
-- number before the first try, the sequence number and batch id of a write that the log must hold (or 0, 0), how many
-- batches are remembered, then one entry for each stream.
--
-- The head is a hash of format, sequence, batch, revision and state, with 'written:KEY' and 'trimmed:KEY' byte counts
-- for each stream. An entry's id is 'SEQUENCE-0'; its fields are offset (the stream's written count after it), batch,
-- previous (the batch before it, or 0 if it opens the stream) and entry.
local head, batches = KEYS[1], KEYS[2]
local format, batch, revision, limit, state = ARGV[1], ARGV[2], ARGV[3], tonumber(ARGV[4]), ARGV[5]
local deadline, since, heldSequence, heldBatch = tonumber(ARGV[6]), ARGV[7], ARGV[8], ARGV[9]
local remembered = tonumber(ARGV[10])
local FIXED, OVERHEAD = 10, 64
local streams = #ARGV - FIXED

-- The client sends a command again after a reconnect, even if it had been applied.
local repeated = redis.call('ZSCORE', batches, batch)
if repeated then
  return {'ok', string.format('%d', repeated)}
end

-- After that many other writes, an earlier copy would have been forgotten.
local time = redis.call('TIME')
local now = redis.call('HMGET', head, 'revision', 'sequence', 'batch')
if time[1] * 1000 + time[2] / 1000 > deadline or (now[2] or 0) - since > remembered then
  return {'late'}
end

if (now[1] or '0') ~= revision then
  return {'stale'}
end
if heldSequence ~= '0' and now[2] - heldSequence < remembered and not redis.call('ZSCORE', batches, heldBatch) then
  return {'lost'}
end

local written = {}
for i = 1, streams do
  local counts = redis.call('HMGET', head, 'written:' .. KEYS[2 + i], 'trimmed:' .. KEYS[2 + i])
  written[i] = tonumber(counts[1] or 0)
  if state == '' and written[i] - tonumber(counts[2] or 0) > limit then
    return {'full', tostring(i - 1)}
  end
end

-- Redis checks its memory limit at a script's first write only, so from here on nothing can refuse half of the batch.
-- A deletion, even of nothing, is exempt. A change of state gets in that way, as it is how a checkpoint is asked for.
if state ~= '' then
  redis.call('HDEL', head, 'nothing')
end
local sequence = string.format('%d', tonumber(now[2] or 0) + 1)
for i = 1, streams do
  local entry = ARGV[FIXED + i]
  local offset = string.format('%d', written[i] + #entry + OVERHEAD)
  redis.call('XADD', KEYS[2 + i], sequence .. '-0',
    'offset', offset, 'batch', batch, 'previous', written[i] > 0 and now[3] or '0', 'entry', entry)
  redis.call('HSET', head, 'written:' .. KEYS[2 + i], offset)
end
for i = 3 + streams, #KEYS do
  redis.call('UNLINK', KEYS[i])
  redis.call('HDEL', head, 'written:' .. KEYS[i], 'trimmed:' .. KEYS[i])
end
redis.call('HSET', head, 'sequence', sequence, 'batch', batch)
if state ~= '' then
  redis.call('HSET', head, 'format', format, 'revision', sequence, 'state', state)
end
redis.call('ZADD', batches, sequence, batch)
redis.call('ZREMRANGEBYRANK', batches, 0, -remembered - 1)
return {'ok', sequence}
