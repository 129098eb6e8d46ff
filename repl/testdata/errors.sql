create btree table students
isnert 1 2 into students
insert 1 2 into studnets
	select '東京', nam from students;
select key,
       value +
  from students;
select key,
       nosuch(value)
  from students;
commit
abort
.tabels
.mode yaml
.header maybe
.read
.tables students
.client 'a b'
.bail on
select 1 as reached;
select nothing;
select 2 as not_reached;
