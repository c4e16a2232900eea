! What the checker needs to know of the intrinsic module. Kinds that depend on the platform have no value.
module iso_c_binding
  integer, parameter :: c_float = selected_real_kind(6), c_double = selected_real_kind(15)
  integer, parameter :: c_float128 = selected_real_kind(33), c_float128_complex = c_float128
  integer, parameter :: c_float_complex = c_float, c_double_complex = c_double
  integer, parameter :: c_int8_t = selected_int_kind(2), c_int16_t = selected_int_kind(4)
  integer, parameter :: c_int32_t = selected_int_kind(9), c_int64_t = selected_int_kind(18)
  integer, parameter :: c_signed_char = c_int8_t, c_short = c_int16_t, c_int = c_int32_t
  integer, parameter :: c_long_long = c_int64_t, c_char = 1, c_bool = 1
  integer :: c_long, c_size_t, c_intptr_t, c_ptrdiff_t, c_intmax_t, c_int128_t
  integer :: c_long_double, c_long_double_complex
  integer :: c_int_least8_t, c_int_least16_t, c_int_least32_t, c_int_least64_t
  integer :: c_int_fast8_t, c_int_fast16_t, c_int_fast32_t, c_int_fast64_t
  character, parameter :: c_null_char = achar(0), c_alert = achar(7), c_backspace = achar(8)
  character, parameter :: c_horizontal_tab = achar(9), c_new_line = achar(10), c_vertical_tab = achar(11)
  character, parameter :: c_form_feed = achar(12), c_carriage_return = achar(13)
  type c_ptr; end type
  type c_funptr; end type
  type(c_ptr) :: c_null_ptr
  type(c_funptr) :: c_null_funptr
  intrinsic :: c_associated, c_f_pointer, c_f_procpointer, c_f_strpointer, c_funloc, c_loc, c_sizeof, f_c_string
end module
