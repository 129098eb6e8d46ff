-- Write skew on a search: each finds no large row and adds one, and both commit.
-- proof: committed|2
a: begin
b: begin
a: select count(*) from stock where qty > 100;
b: select count(*) from stock where qty > 100;
a: insert into stock values (3, 300);
b: insert into stock values (4, 400);
a: insert into done values ('a');
b: insert into done values ('b');
a: commit
b: commit
select 'committed', count(*) from done;
