-- Checks at startup that Redis allows the commands which the other scripts and the readers use. Redis does not roll
-- back a script that fails part way, so a login that may run only some of them would corrupt the log. PING would not
-- show that, and in a Redis Cluster it would go to every node and fail if one is down.
--
-- KEYS: a scratch key. Returns nothing, or the first command that is refused and the reason.
local key = KEYS[1]
local commands = {
  {'UNLINK', key}, {'TIME'},
  {'HSET', key, 'f', 'v'}, {'HGET', key, 'f'}, {'HMGET', key, 'f'}, {'HEXISTS', key, 'f'}, {'HKEYS', key},
  {'HGETALL', key}, {'HDEL', key, 'f'}, {'UNLINK', key},
  {'ZADD', key, '1', 'm'}, {'ZSCORE', key, 'm'}, {'ZREMRANGEBYRANK', key, '0', '-1'}, {'UNLINK', key},
  {'XADD', key, '1-0', 'f', 'v'}, {'XRANGE', key, '-', '+'}, {'XREAD', 'STREAMS', key, '0'},
  {'XREVRANGE', key, '+', '-'}, {'XTRIM', key, 'MINID', '2'},
}

-- These errors are transient, and a node can serve searches while they last.
local function isTransient(reason)
  return reason:find('READONLY') or reason:find('NOREPLICAS') or reason:find('MISCONF')
end

local refused = {}
for _, command in ipairs(commands) do
  local reply = redis.pcall(unpack(command))
  if type(reply) == 'table' and reply.err and not isTransient(reply.err) then
    refused = {command[1], reply.err}
    break
  end
end
redis.pcall('UNLINK', key)
return refused
