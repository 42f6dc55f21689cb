-- Reads, and may change, two records for one stream: each node's checkpoint coverage, and how far it has erased deleted
-- data. They are the head's fields 'checkpoints:KEY' and 'erasures:KEY'. Each is a JSON object that maps a node id to a
-- sequence number, as a string.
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
  -- An erasure also waits for former members, so their records are removed only when there are too many.
  if count > 64 and #ARGV > 4 then
    for i = 5, #ARGV do
      members[ARGV[i]] = nodes[ARGV[i]]
    end
    nodes = members
  end
  nodes[node] = sequence
  -- Delete first. Redis checks its memory limit only at a script's first write, and always allows a deletion. This must
  -- work when Redis is full, since the log can be trimmed only by this record.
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
