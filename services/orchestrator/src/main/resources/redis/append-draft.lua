-- KEYS: the run's newest epoch, the step's draft. ARGV: epoch, seconds to keep, channel, update.
-- Returns how many updates the draft now has, or -1 if another worker has taken the run over.
if tonumber(redis.call('GET', KEYS[1]) or 0) > tonumber(ARGV[1]) then
  return -1
end
local length = redis.call('RPUSH', KEYS[2], ARGV[4])
redis.call('EXPIRE', KEYS[2], ARGV[2])
redis.call('PUBLISH', ARGV[3], ARGV[4])
return length
