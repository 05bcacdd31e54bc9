-- Adds ARGV[1] microseconds to a tenant's debt, which time pays off, and returns the debt.
-- The key holds the moment at which nothing will be owed, by Redis's own clock.
local time = redis.call('TIME')
local now = time[1] * 1000000 + time[2]
local debt = math.max(tonumber(redis.call('GET', KEYS[1]) or 0) - now, 0) + ARGV[1]
redis.call('SET', KEYS[1], string.format('%d', now + debt), 'PX', math.floor(debt / 1000) + 1)
return debt
