-- Reads, and may add to, the record of how far each node's checkpoint of one stream reaches. It is the head's field
-- 'checkpoints:KEY': a JSON object of sequence numbers, as strings, by node id.
--
-- KEYS: the head, the stream.
-- ARGV: nothing to only read; a node id alone to forget that node; or a node id, its sequence number, and the ids of the
-- cluster's members.
-- Returns a node id and a sequence number for each node.
local head, field = KEYS[1], 'checkpoints:' .. KEYS[2]
local stored = redis.call('HMGET', head, field, 'written:' .. KEYS[2])
local nodes = cjson.decode(stored[1] or '{}')

-- A stream that has been retired or dropped must not be given a field again.
if ARGV[1] and stored[2] and nodes[ARGV[1]] ~= ARGV[2] then
  local count, members = 0, {}
  for _ in pairs(nodes) do
    count = count + 1
  end
  -- The caller's list may be short after an outage, so former members are forgotten only when they pile up.
  if count > 16 and #ARGV > 2 then
    for i = 3, #ARGV do
      members[ARGV[i]] = nodes[ARGV[i]]
    end
    nodes = members
  end
  nodes[ARGV[1]] = ARGV[2]
  -- Deleting is allowed when Redis is out of memory, and lets the rest through. This record is how room is made.
  redis.call('HDEL', head, field)
  redis.call('HSET', head, field, cjson.encode(nodes))
end

local reply = {}
for node, sequence in pairs(nodes) do
  table.insert(reply, node)
  table.insert(reply, sequence)
end
return reply
