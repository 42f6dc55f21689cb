-- Adds several appends, all made for one revision, to a collection's log. Each is accepted or refused separately. One
-- that is accepted gets the next sequence number, and adds one entry to each stream.
--
-- KEYS: the head, the recent batches, the streams that get an entry, then any that are retired.
-- ARGV: format, expected revision, byte limit, new state or '', the sequence number and batch id of a write that the
-- log must hold (or 0, 0), how many batches are remembered, how many streams get an entry. Then, for each append: its
-- batch id, its deadline in milliseconds, the last sequence number before its first try, and one entry for each stream.
-- An append with a new state is always the only one in its call.
-- Returns an outcome and a number for each append: 'ok' and its sequence number, 'full' and the index of the stream, or
-- 'late', 'stale' or 'lost' and 0.
--
-- The head is a hash of format, sequence, batch, revision and state, with 'written:KEY' and 'trimmed:KEY' byte counts
-- and the records 'checkpoints:KEY' and 'erasures:KEY' (see log-checkpoints.lua) for each stream.
-- An entry's id is 'SEQUENCE-0'; its fields are offset (the stream's written count after it), batch,
-- previous (the batch before it, or 0 if it opens the stream) and entry.
local head, batches = KEYS[1], KEYS[2]
local format, revision, limit, state = ARGV[1], ARGV[2], tonumber(ARGV[3]), ARGV[4]
local heldSequence, heldBatch, remembered, streams = ARGV[5], ARGV[6], tonumber(ARGV[7]), tonumber(ARGV[8])
local SHARED, OWN, OVERHEAD = 8, 3, 64

local function digits(number)
  return string.format('%d', number)
end

local time = redis.call('TIME')
local now = time[1] * 1000 + time[2] / 1000
local before = redis.call('HMGET', head, 'revision', 'sequence', 'batch')
local sequence, previous, added = tonumber(before[2] or 0), before[3], false

local refusal
if (before[1] or '0') ~= revision then
  refusal = 'stale'
elseif heldSequence ~= '0' and sequence - heldSequence < remembered and not redis.call('ZSCORE', batches, heldBatch) then
  refusal = 'lost'
end

local written, trimmed = {}, {}
for i = 1, streams do
  local counts = redis.call('HMGET', head, 'written:' .. KEYS[2 + i], 'trimmed:' .. KEYS[2 + i])
  written[i], trimmed[i] = tonumber(counts[1] or 0), tonumber(counts[2] or 0)
end

-- The append's arguments follow ARGV[at].
local function append(at)
  local batch, deadline, since = ARGV[at + 1], tonumber(ARGV[at + 2]), ARGV[at + 3]
  -- The client sends a command again after a reconnect, even if it had been applied.
  local repeated = redis.call('ZSCORE', batches, batch)
  if repeated then
    return 'ok', digits(repeated)
  end
  -- After that many other writes, the batch id of an earlier copy would have been forgotten, so it is not safe to add.
  if now > deadline or sequence - since > remembered then
    return 'late', '0'
  end
  if refusal then
    return refusal, '0'
  end
  for i = 1, streams do
    if state == '' and written[i] - trimmed[i] > limit then
      return 'full', digits(i - 1)
    end
  end

  -- Redis checks its memory limit only at a script's first write, so it cannot refuse half of a batch. A deletion, even
  -- of nothing, is always allowed. A change of state starts with one so that it works when Redis is full, since that is
  -- how a checkpoint is requested.
  if state ~= '' then
    redis.call('HDEL', head, 'nothing')
  end
  sequence = sequence + 1
  local number = digits(sequence)
  for i = 1, streams do
    local entry, follows = ARGV[at + OWN + i], written[i] > 0 and previous or '0'
    written[i] = written[i] + #entry + OVERHEAD
    redis.call('XADD', KEYS[2 + i], number .. '-0',
      'offset', digits(written[i]), 'batch', batch, 'previous', follows, 'entry', entry)
  end
  redis.call('ZADD', batches, number, batch)
  previous, added = batch, true
  return 'ok', number
end

local reply = {}
for at = SHARED, #ARGV - 1, OWN + streams do
  local outcome, number = append(at)
  table.insert(reply, outcome)
  table.insert(reply, number)
end

if added then
  for i = 1, streams do
    redis.call('HSET', head, 'written:' .. KEYS[2 + i], digits(written[i]))
  end
  for i = 3 + streams, #KEYS do
    redis.call('UNLINK', KEYS[i])
    redis.call('HDEL', head, 'written:' .. KEYS[i], 'trimmed:' .. KEYS[i], 'checkpoints:' .. KEYS[i],
      'erasures:' .. KEYS[i])
  end
  redis.call('HSET', head, 'sequence', digits(sequence), 'batch', previous)
  if state ~= '' then
    redis.call('HSET', head, 'format', format, 'revision', digits(sequence), 'state', state)
  end
  redis.call('ZREMRANGEBYRANK', batches, 0, -remembered - 1)
end
return reply
