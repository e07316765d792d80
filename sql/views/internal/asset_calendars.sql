-- One row per asset whose months the project file sets.
-- zone: Its site's time zone
-- grid_meter: Its site's grid meter, whose months it takes if the site has no time zone
SELECT unnest(calendars, recursive := true)
FROM (SELECT calendars FROM store.asset_settings ORDER BY write_id DESC LIMIT 1)
