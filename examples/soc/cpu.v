// A 16-bit processor that takes four cycles an instruction: fetch, decode, execute, write back.
module cpu (
  input             clk,
  output reg [5:0]  pc = 0,
  input      [15:0] fetched,
  output reg [15:0] result = 0,  // also the address on the bus
  output            write,
  output     [15:0] write_data,
  input      [15:0] read_data
);
  `include "isa.vh"

  reg [3:0]  phase = 4'b0001;
  reg [15:0] instruction = 0, a = 0, b = 0, d = 0;
  reg        jumps = 0;
  reg [15:0] registers [0:7];

  integer index;
  initial for (index = 0; index < 8; index = index + 1) registers[index] = 0;

  wire [3:0] opcode = instruction[15:12];
  wire [2:0] d_field = instruction[11:9];
  wire       has_result = opcode <= LD || opcode == JAL;

  function [15:0] unless_zero(input [2:0] field, input [15:0] value);
    unless_zero = field == 0 ? 16'd0 : value;
  endfunction

  assign write = phase[3] && opcode == ST;
  assign write_data = d;

  always @(posedge clk) begin
    phase <= {phase[2:0], phase[3]};
    if (phase[0]) instruction <= fetched;
    if (phase[1]) begin
      d <= unless_zero(d_field, registers[d_field]);
      a <= unless_zero(instruction[8:6], registers[instruction[8:6]]);
      b <= opcode <= SHR ? unless_zero(instruction[5:3], registers[instruction[5:3]])
                         : {{10{instruction[5]}}, instruction[5:0]};
      pc <= pc + 1'b1;
    end
    if (phase[2]) begin
      case (opcode)
        SUB:     result <= a - b;
        AND:     result <= a & b;
        OR:      result <= a | b;
        XOR:     result <= a ^ b;
        SHL:     result <= a << b[3:0];
        SHR:     result <= a >> b[3:0];
        LI:      result <= instruction[8:0];
        JAL:     result <= pc;
        default: result <= a + b;
      endcase
      case (opcode)
        BEQ:     jumps <= d == a;
        BNE:     jumps <= d != a;
        BLTU:    jumps <= d < a;
        default: jumps <= opcode == JAL || opcode == JR;
      endcase
    end
    if (phase[3]) begin
      if (has_result) registers[d_field] <= opcode == LD ? read_data : result;
      if (jumps) pc <= opcode == JR ? a[5:0] : instruction[5:0];
    end
  end
endmodule
