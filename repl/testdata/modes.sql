create table t (id integer primary key, name text, score real, photo blob);
insert into t values (1, 'Ada', 9.5, null), (20, '東京 🙂', null, null),
  (300, 'say "a,b|c" <i>', -0.25, null), (4000, '', 1e100, null), (50000, '=1+1', 3, null);
select * from t;
select x'00ff' as photo, 'two
lines' as text;
select id from t where id = 0;
.mode list
select * from t;
.header on
select id, name from t where id = 1;
select id, name from t where id = 0;
.mode csv
select * from t;
set csv_guard off
select name, x'00ff' as photo, 0.1 + 0.2 as exact from t where id = 50000;
.mode json
select * from t;
select id, id, 'two
lines' as text, x'00ff' as photo from t where id = 1;
select id from t where id = 0;
.mode markdown
select * from t;
.mode
a: select id from t where id < 30;
.mode table
.client a
select id from t where id < 30;
.client
.timer on
select 1 as timed;
