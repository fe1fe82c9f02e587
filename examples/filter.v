// A 16-tap FIR filter that takes one tap a cycle: samples and coefficients in RAMs, one multiplier, and an accumulator.
//
//   parlut compile examples/filter.v --arch k6frac -o build
module filter (
  input clk,
  input reset,
  // Loads a coefficient.
  input load,
  input [3:0] load_tap,
  input signed [15:0] load_value,
  // A sample is taken in each cycle in which `ready` is high, and `result` is then that of the one before.
  input signed [15:0] sample,
  output ready,
  output reg signed [35:0] result
);
  reg signed [15:0] coefficients [0:15];
  reg signed [15:0] samples [0:15];
  reg [4:0] step;
  reg [3:0] newest;
  reg signed [15:0] coefficient, operand;
  reg signed [31:0] product;
  reg signed [35:0] sum;

  assign ready = step == 19;
  wire [3:0] oldest = newest + 4'd1;
  wire [3:0] wanted = newest - step[3:0];

  always @(posedge clk) begin
    if (load) coefficients[load_tap] <= load_value;
    if (ready) samples[oldest] <= sample;
    coefficient <= coefficients[step[3:0]];
    operand <= samples[wanted];
    product <= coefficient * operand;

    step <= ready ? 5'd0 : step + 5'd1;
    // The product of tap 0 arrives two cycles after it is read.
    sum <= step < 2 ? 36'sd0 : sum + product;
    if (step == 18) result <= sum;
    if (ready) newest <= oldest;
    if (reset) {step, newest, result} <= 0;
  end
endmodule
