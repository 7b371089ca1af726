-- An abs_gap that was not given is null among a job's options.
UPDATE jobs SET options = json_set(options, '$.abs_gap', NULL) WHERE NOT abs_gap_given;
ALTER TABLE jobs DROP COLUMN abs_gap_given;

-- The release that found latest_point, or NULL if that is not known.
ALTER TABLE jobs ADD COLUMN release TEXT;

-- The name of the token that made a link, which for an admin's may not be the job's owner.
ALTER TABLE links ADD COLUMN maker TEXT NOT NULL DEFAULT '';
UPDATE links SET maker = (SELECT owner FROM jobs WHERE number = job);

-- Links end with their name's token, also where that was revoked before now.
DELETE FROM links
WHERE maker IN (SELECT name FROM tokens GROUP BY name HAVING count(revoked_at) = count(*));
UPDATE jobs SET shared = 0 WHERE shared AND number NOT IN (SELECT job FROM links);
