-- A phantom: a's second search finds a row that its first did not.
-- proof: a: first|0
-- proof: a: second|1
a: begin
b: begin
a: select 'first', count(*) from stock where qty = 90;
b: insert into stock values (3, 90);
b: commit
a: select 'second', count(*) from stock where qty > 80;
a: commit
