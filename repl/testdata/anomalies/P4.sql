-- Lost update: both read 50 and write back 49, and both commit.
-- proof: committed|2
a: begin
b: begin
a: select qty from stock where id = 1;
b: select qty from stock where id = 1;
a: update stock set qty = 49 where id = 1;
b: update stock set qty = 49 where id = 1;
a: insert into done values ('a');
b: insert into done values ('b');
a: commit
b: commit
select 'committed', count(*) from done;
