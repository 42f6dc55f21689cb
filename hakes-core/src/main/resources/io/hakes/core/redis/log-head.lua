-- Reads the head of a collection's log, and checks that an acknowledged write has not been lost.
--
-- KEYS: the head, the recent batches.
-- ARGV: the sequence number and batch id of a write that the log must hold (or 0, 0), how many batches are remembered.
-- Returns the head's fields and the time in milliseconds, or nothing if there is no such log, or 'lost'.
local head = redis.call('HMGET', KEYS[1], 'format', 'sequence', 'batch', 'revision', 'state')
if not head[1] then
  return {}
end
if ARGV[1] ~= '0' and head[2] - ARGV[1] < tonumber(ARGV[3]) and not redis.call('ZSCORE', KEYS[2], ARGV[2]) then
  return {'lost'}
end
local time = redis.call('TIME')
table.insert(head, string.format('%d', time[1] * 1000 + math.floor(time[2] / 1000)))
return head
