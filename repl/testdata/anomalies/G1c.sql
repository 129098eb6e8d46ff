-- Circular information flow: each reads what the other wrote.
-- proof: a: saw|2|72
-- proof: b: saw|1|51
a: begin
b: begin
a: update stock set qty = 51 where id = 1;
b: update stock set qty = 72 where id = 2;
a: select 'saw', * from stock where id = 2;
b: select 'saw', * from stock where id = 1;
a: commit
b: commit
