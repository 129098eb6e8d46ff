delete from t
where a = 1
select a
from t
join u on t.a = u.a
join t key on u val
update t
set a = 1
set sync each
insert into t
select 1
union
select 2
select case when a then 1
end
end
create table t (
  begin date,
  release text
)
using hash
.tables
select 1
b: select 2
commit
explain
select 1
insrt 1 2 into t
insert into t values (1)
bogus
# A misspelt condition must stop the statement.
delete from t
wher a = 1;
update t set a = 1
whatever a = 1;
selct a
from t
where b;
insert into t values (1, 2
select * from
find 1 from t
drop table
  t
select 'a;b -- c
# d' /* ; */ -- ;
;;
# Nothing inside these may run.
create trigger g after insert on t
begin
  delete from t;
  update t set a = case when 1 then 2 end;
end;
with x as (select 1)
delete from t;
alter table t
drop column a;
create view v as
select 1;
select 3
