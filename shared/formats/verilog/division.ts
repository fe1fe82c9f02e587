/**
 * A techmap rule for division by a constant. Yosys's own divider has a stage as wide as both operands for each bit of the
 * wider, which is 32 for a plain number. Here a stage is as wide as the divisor's value, and a power of two needs none.
 */
export const DIVISION_RULE = `
(* techmap_celltype = "$div $mod" *)
module by_constant (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1, _TECHMAP_CELLTYPE_ = "";
  parameter [B_WIDTH-1:0] _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
  (* force_downto *) input [A_WIDTH-1:0] A;
  (* force_downto *) input [B_WIDTH-1:0] B;
  (* force_downto *) output [Y_WIDTH-1:0] Y;
  localparam SIGNED = A_SIGNED && B_SIGNED;
  localparam B_NEGATIVE = SIGNED && _TECHMAP_CONSTVAL_B_[B_WIDTH-1];
  localparam [B_WIDTH-1:0] DIVISOR = B_NEGATIVE ? -_TECHMAP_CONSTVAL_B_ : _TECHMAP_CONSTVAL_B_;
  genvar i;
  generate if (&_TECHMAP_CONSTMSK_B_ !== 1'b1 || ^DIVISOR === 1'bx || DIVISOR === 0) begin
    wire _TECHMAP_FAIL_ = 1;
  end else begin
    localparam BITS = $clog2(DIVISOR);
    wire negative = SIGNED ? A[A_WIDTH-1] : 1'b0;
    wire [A_WIDTH-1:0] magnitude = SIGNED ? (negative ? -A : A) : A;
    wire [A_WIDTH-1:0] quotient, remainder;
    if ((DIVISOR & (DIVISOR - 1'b1)) == 0) begin
      assign quotient = magnitude >> BITS;
      assign remainder = magnitude & (DIVISOR - 1'b1);
    end else begin
      localparam [BITS+1:0] SUBTRAHEND = DIVISOR;
      wire [(A_WIDTH+1)*BITS-1:0] rests;
      assign rests[A_WIDTH*BITS +: BITS] = 0;
      for (i = 0; i < A_WIDTH; i = i + 1) begin : stage
        wire [BITS:0] partial = {rests[(i+1)*BITS +: BITS], magnitude[i]};
        wire [BITS+1:0] difference = partial - SUBTRAHEND;
        assign quotient[i] = A_WIDTH - i < BITS ? 1'b0 : !difference[BITS+1];
        assign rests[i*BITS +: BITS] = quotient[i] ? difference[BITS-1:0] : partial[BITS-1:0];
      end
      assign remainder = rests[BITS-1:0];
    end
    wire [Y_WIDTH-1:0] result = _TECHMAP_CELLTYPE_ == "$div" ? quotient : remainder;
    assign Y = (_TECHMAP_CELLTYPE_ == "$div" ? negative ^ B_NEGATIVE : negative) ? -result : result;
  end endgenerate
endmodule
`;
