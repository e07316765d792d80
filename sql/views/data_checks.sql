-- One row per finding of the data checks. A finding changes no value.
-- check_name: The check that found it
-- subject: The asset, station or file
-- month: The month, where the finding has one
-- detail: What was found
SELECT check_name, subject::VARCHAR AS subject, month::DATE AS month, detail
-- The files of sql/checks/, one after another, are put in when the view is built.
FROM each_check()
