-- KEYS: the head. Returns the time in milliseconds on the node that has it, and the last sequence number.
local time = redis.call('TIME')
local sequence = redis.call('HMGET', KEYS[1], 'sequence')[1]
return {string.format('%d', time[1] * 1000 + math.floor(time[2] / 1000)), sequence or '0'}
