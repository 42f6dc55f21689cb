-- Lists the cluster's nodes, and removes those that have been absent for too long.
--
-- KEYS: the nodes. ARGV: how many milliseconds a node is remembered after its lease has expired.
-- Returns 'present' or 'away', then the JSON, for each node.
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local nodes, members = redis.call('HGETALL', KEYS[1]), {}
for i = 1, #nodes, 2 do
  local expiry, json = string.match(nodes[i + 1], '^(%d+) (.*)$')
  if now > expiry + ARGV[1] then
    redis.call('HDEL', KEYS[1], nodes[i])
  else
    table.insert(members, now < tonumber(expiry) and 'present' or 'away')
    table.insert(members, json)
  end
end
return members
