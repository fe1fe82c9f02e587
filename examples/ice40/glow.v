// Eight LEDs that fade in turn: counters on carry chains, and a table of brightness in block RAM.
module glow #(parameter SLOWNESS = 17) (
    input clk,
    input reset_n,
    output reg [7:0] led
);
  reg [7:0] brightness [0:255];
  integer i;
  initial for (i = 0; i < 256; i = i + 1) brightness[i] = i < 128 ? i * i / 64 : (255 - i) * (255 - i) / 64;

  reg [SLOWNESS+7:0] ticks = 0;
  always @(posedge clk or negedge reset_n)
    if (!reset_n) ticks <= 0;
    else ticks <= ticks + 1;

  // Each cycle serves one LED, an eighth of a wave behind the last.
  wire [7:0] phase = ticks[SLOWNESS+:8] + {ticks[2:0], 5'b0};
  reg [7:0] level;
  always @(posedge clk) level <= brightness[phase];

  reg [7:0] lit = 0;
  initial led = 8'b1;
  always @(posedge clk) begin
    lit <= {lit[6:0], level > ticks[10:3]};
    if (ticks[2:0] == 0) led <= lit;
  end
endmodule
