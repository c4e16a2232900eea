! What the checker needs to know of the three intrinsic IEEE modules: which names they have.
module ieee
  type ieee_class_type; end type
  type ieee_flag_type; end type
  type ieee_round_type; end type
  type ieee_status_type; end type
  type ieee_modes_type; end type
  type ieee_features_type; end type
  type(ieee_class_type) :: ieee_signaling_nan, ieee_quiet_nan, ieee_negative_inf, ieee_negative_normal
  type(ieee_class_type) :: ieee_negative_denormal, ieee_negative_subnormal, ieee_negative_zero, ieee_positive_zero
  type(ieee_class_type) :: ieee_positive_denormal, ieee_positive_subnormal, ieee_positive_normal, ieee_positive_inf
  type(ieee_class_type) :: ieee_other_value
  type(ieee_flag_type) :: ieee_overflow, ieee_divide_by_zero, ieee_invalid, ieee_underflow, ieee_inexact, ieee_usual(3)
  type(ieee_flag_type) :: ieee_all(5)
  type(ieee_round_type) :: ieee_nearest, ieee_to_zero, ieee_up, ieee_down, ieee_away, ieee_other
  type(ieee_features_type) :: ieee_datatype, ieee_denormal, ieee_subnormal, ieee_divide, ieee_halting, ieee_inexact_flag
  type(ieee_features_type) :: ieee_inf, ieee_invalid_flag, ieee_nan, ieee_rounding, ieee_sqrt, ieee_underflow_flag
  intrinsic :: ieee_class, ieee_copy_sign, ieee_fma, ieee_int, ieee_is_finite, ieee_is_nan, ieee_is_negative
  intrinsic :: ieee_is_normal, ieee_logb, ieee_max, ieee_max_mag, ieee_max_num, ieee_max_num_mag, ieee_min
  intrinsic :: ieee_min_mag, ieee_min_num, ieee_min_num_mag, ieee_next_after, ieee_next_down, ieee_next_up
  intrinsic :: ieee_real, ieee_rem, ieee_rint, ieee_scalb, ieee_selected_real_kind, ieee_signbit
  intrinsic :: ieee_unordered, ieee_value, ieee_quiet_eq, ieee_quiet_ne, ieee_quiet_lt, ieee_quiet_le
  intrinsic :: ieee_quiet_gt, ieee_quiet_ge, ieee_signaling_eq, ieee_signaling_ne, ieee_signaling_lt
  intrinsic :: ieee_signaling_le, ieee_signaling_gt, ieee_signaling_ge, ieee_get_flag, ieee_get_halting_mode
  intrinsic :: ieee_get_modes, ieee_get_rounding_mode, ieee_get_status, ieee_get_underflow_mode
  intrinsic :: ieee_set_flag, ieee_set_halting_mode, ieee_set_modes, ieee_set_rounding_mode, ieee_set_status
  intrinsic :: ieee_set_underflow_mode, ieee_support_datatype, ieee_support_denormal, ieee_support_divide
  intrinsic :: ieee_support_flag, ieee_support_halting, ieee_support_inf, ieee_support_io, ieee_support_nan
  intrinsic :: ieee_support_rounding, ieee_support_sqrt, ieee_support_standard, ieee_support_subnormal
  intrinsic :: ieee_support_underflow_control
end module
