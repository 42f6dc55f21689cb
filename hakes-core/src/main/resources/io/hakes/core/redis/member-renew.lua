-- Renews a node's lease, and stores its report.
--
-- KEYS: the nodes, a hash of 'EXPIRY JSON' by node id. ARGV: the id, the lease in milliseconds, the node as JSON.
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
-- Delete first. Redis checks its memory limit only at a script's first write, and always allows a deletion. This must
-- work when Redis is full, since without leases no log would be trimmed.
redis.call('HDEL', KEYS[1], ARGV[1])
redis.call('HSET', KEYS[1], ARGV[1], string.format('%d ', now + ARGV[2]) .. ARGV[3])
return {'ok'}
