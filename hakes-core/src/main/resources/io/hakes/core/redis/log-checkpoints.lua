-- Reads, and may change, the records of how far each node's checkpoint of one stream reaches, and how far it has erased.
-- They are the head's fields 'checkpoints:KEY' and 'erasures:KEY': JSON objects of sequence numbers, as strings, by node id.
--
-- KEYS: the head, the stream.
-- ARGV: the record to return, 'checkpoints' or 'erasures'. Then nothing, to only read; a node id alone, to forget that
-- node; or a node id, its sequence number for each record, and the ids of the cluster's members.
-- Returns a node id and a sequence number for each node.
local head, stream, node = KEYS[1], KEYS[2], ARGV[2]

local function read(record)
  return cjson.decode(redis.call('HGET', head, record .. ':' .. stream) or '{}')
end

local function note(record, sequence)
  local nodes = read(record)
  if nodes[node] == sequence then
    return
  end
  local count, members = 0, {}
  for _ in pairs(nodes) do
    count = count + 1
  end
  -- An erasure waits for former members, so they are forgotten only when they pile up.
  if count > 64 and #ARGV > 4 then
    for i = 5, #ARGV do
      members[ARGV[i]] = nodes[ARGV[i]]
    end
    nodes = members
  end
  nodes[node] = sequence
  -- Deleting is allowed when Redis is out of memory, and lets the rest through. This record is how room is made.
  redis.call('HDEL', head, record .. ':' .. stream)
  redis.call('HSET', head, record .. ':' .. stream, cjson.encode(nodes))
end

-- A stream that has been retired or dropped must not be given a field again.
if node and redis.call('HEXISTS', head, 'written:' .. stream) == 1 then
  note('checkpoints', ARGV[3])
  note('erasures', ARGV[4])
end

local reply = {}
for id, sequence in pairs(read(ARGV[1])) do
  table.insert(reply, id)
  table.insert(reply, sequence)
end
return reply
