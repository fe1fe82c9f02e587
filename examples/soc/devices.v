`ifndef CYCLES_PER_BIT
`define CYCLES_PER_BIT 4
`endif

// A serial transmitter: a start bit, eight data bits and a stop bit.
module uart (
  input       clk,
  input       write,
  input [7:0] data,
  output      busy,
  output      tx
);
  reg [8:0]  frame = ~9'd0;
  reg [3:0]  bits_left = 0;
  reg [15:0] cycles = 0;

  assign busy = bits_left != 0;
  assign tx = frame[0];

  always @(posedge clk)
    if (!busy) begin
      if (write) {frame, bits_left} <= {data, 1'b0, 4'd10};
    end else if (cycles == `CYCLES_PER_BIT - 1) begin
      {frame, bits_left, cycles} <= {1'b1, frame[8:1], bits_left - 4'd1, 16'd0};
    end else cycles <= cycles + 1'b1;
endmodule

// CRC-32, a byte at a time.
module crc32 (
  input         clk,
  input         write,
  input  [7:0]  data,
  output [31:0] checksum
);
  reg [31:0] state = ~32'd0;
  reg [31:0] next;

  integer index;
  always @* begin
    next = state ^ data;
    for (index = 0; index < 8; index = index + 1) next = (next >> 1) ^ (32'hedb88320 & {32{next[0]}});
  end

  always @(posedge clk) if (write) state <= next;
  assign checksum = ~state;
endmodule

// All the work is in the first of two stages, as designers write it when they count on retiming to spread it.
module multiplier (
  input             clk,
  input             write_a,
  input             write_b,
  input      [15:0] data,
  output reg [31:0] product = 0
);
  reg [15:0] a = 0, b = 0;
  reg [31:0] early = 0;

  always @(posedge clk) begin
    if (write_a) a <= data;
    if (write_b) b <= data;
    early <= a * b;
    product <= early;
  end
endmodule

// A free-running counter, and a pulse-width output.
module timer (
  input             clk,
  input             write,
  input      [15:0] data,
  output reg [15:0] count = 0,
  output reg        pwm = 0
);
  reg [15:0] duty = 16'h8000;

  always @(posedge clk) begin
    count <= count + 1'b1;
    if (write) duty <= data;
    pwm <= count < duty;
  end
endmodule
